#pragma once

#include <span>

#include "voxpipe/refit/simplify/crossings.hpp"

namespace voxpipe::refit {

/// Points of a surface as it was, each filed under a triangle that lies near it. They make a limit
/// on the error a fact, where a quadric gives only a mean.
class Witnesses {
 public:
  /// Takes the vertices, and the middles of the sides. `distance` is in cells.
  Witnesses(const TriangleMesh& mesh, double distance);

  /// Whether the points under the triangles of `corners` and `gone` all lie near one of `facets`,
  /// which are the new shapes of the former.
  bool allow(std::span<const std::uint32_t> corners, std::span<const std::uint32_t> gone,
             std::span<const Facet> facets);
  /// Files them as the last allow() found.
  void accept(std::span<const std::uint32_t> corners);
  /// For when the triangles that are gone, with a first vertex of kNone, are dropped.
  void compact(const TriangleMesh& mesh);

 private:
  double squaredLimit_;
  std::vector<std::vector<Vec3>> points_;  // For each triangle.
  std::vector<std::vector<Vec3>> moved_;   // For each facet.
};

}  // namespace voxpipe::refit
