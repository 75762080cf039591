#pragma once

#include "voxpipe/refit/common/triangle_mesh.hpp"

namespace voxpipe::refit {

/// A connected part of a mesh, laid flat without overlap and without being mirrored.
struct Chart {
  std::vector<std::uint32_t> triangles;
  /// For each of them, in cells.
  std::vector<std::array<Vec2, 3>> corners;
};

/// Few and large ones, each seen along one direction. None spans an edge that folds by more than
/// `creaseDegrees`.
std::vector<Chart> cutCharts(const TriangleMesh& mesh, double creaseDegrees);

}  // namespace voxpipe::refit
