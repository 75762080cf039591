#pragma once

#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/tree/tree.hpp"

// Each `toResult` leads from the source's grid space to the result's. It turns, mirrors, moves, and
// scales all directions alike.

namespace voxpipe {

/// The cells whose centre is in a voxel; and of walls and wires that are too thin for that, enough
/// cells to leave no hole or break. Without a surface. Throws Error beyond `maxSurface`.
Tree transformVoxels(const Tree& source, const Affine& toResult, const Grid& grid,
                     double maxSurface);

/// `shape`, which has no values yet, with those of the source: visible voxels from visible ones.
Tree withValuesOf(const Tree& shape, const Tree& source, const Affine& toResult);

}  // namespace voxpipe
