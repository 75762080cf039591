#pragma once

#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/ops/ops.hpp"

// What samples a tree anew, with its surface if it has one. That holds the whole tree.

namespace voxpipe {

/// If the matrix is one of them, but for rounding.
std::optional<Orientation> asOrientation(const Matrix& matrix);

/// `toResult` leads from the source's grid space to that of `grid`. It turns, mirrors, moves, and
/// scales all directions alike. Throws Error beyond `maxSurface`.
Tree transform(const Tree& source, const Affine& toResult, const Grid& grid, double maxSurface);

/// As resample, but keeps the surface.
Stream regrid(Tree source, const Grid& grid, double maxSurface);

/// As lod, but keeps the surface.
Stream coarsen(Stream input, const LodOptions& options);

}  // namespace voxpipe
