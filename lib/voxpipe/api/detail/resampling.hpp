#pragma once

#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/ops/ops.hpp"

// Samples a tree on other cells. ops/ does that for voxels alone. A surface has to be meshed and
// voxelized again, which takes two more workers, and holds the whole tree.

namespace voxpipe::api {

/// `toResult` leads from the source's grid space to that of `grid`. It may turn, mirror, move, and
/// scale all directions alike. Throws Error beyond `maxSurface`.
Tree resampleThrough(const Tree& source, const Affine& toResult, const Grid& grid,
                     double maxSurface);

/// The same shape in the same place in the world.
Stream resampleOnto(Tree source, const Grid& grid, double maxSurface);

/// One level coarser.
Stream halveResolution(Stream input, const LodOptions& options);

}  // namespace voxpipe::api
