#pragma once

#include "voxpipe/refit/common/mesh_index.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe::refit {

/// A simpler solid that looks like the mesh from outside, as if shrink-wrapped. Gaps of under three
/// cells are closed, all that is hidden is filled, and sheets are thickened to about a cell and a
/// half. The rest of the surface stays where it was.
///
/// The mesh is in the grid space of `grid`. The result has only Channel::kSurface, on a grid with
/// `resolution` cells along the mesh's longest side. Time and memory follow the cube of that.
Tree wrap(const MeshIndex& mesh, const Grid& grid, double resolution);

}  // namespace voxpipe::refit
