#pragma once

#include "voxpipe/voxel_io/tree_files.hpp"

// Signed distances at the centres of cells, in world units and negative inside. Both throw Error
// for a tree that is empty or over a limit.

namespace voxpipe::api {

/// An .npy of floats over the bounds and `pad` cells around them; clamped to `band` cells, if
/// given.
void writeDenseDistances(const Tree& tree, int pad, std::optional<double> band,
                         const TreeOutput& output, const Progress& progress = ignoreProgress);

/// A .vdb level set that is active within `band` cells of the surface.
void writeNarrowBand(const Tree& tree, double band, const TreeOutput& output,
                     const Progress& progress = ignoreProgress);

}  // namespace voxpipe::api
