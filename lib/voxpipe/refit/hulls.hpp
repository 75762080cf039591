#pragma once

#include "voxpipe/refit/common/triangle_mesh.hpp"
#include "voxpipe/refit/hull/blocks.hpp"

namespace voxpipe::refit {

struct HullOptions {
  int count = 16;
  int vertices = 32;
  /// Along the grid's axes.
  bool areBoxes = false;
};

/// Convex solids that together hold the whole model, the largest first: the solid of the surface
/// channel if there is one, and else the voxels. The tree is at most kMostHullCells across.
std::vector<TriangleMesh> findHulls(const Tree& tree, const HullOptions& options);

}  // namespace voxpipe::refit
