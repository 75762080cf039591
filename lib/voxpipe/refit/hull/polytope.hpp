#pragma once

#include <span>
#include <vector>

#include <glm/ext/vector_int3_sized.hpp>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe::refit {

/// In steps of 1 / kStepsPerCell, and within 2^18 of zero, so that every test on them is exact.
using Spot = glm::ivec3;
inline constexpr int kStepsPerCell = 64;

/// A convex hull.
struct Polytope {
  struct Face {
    Corners corners;
    glm::i64vec3 normal;  // Outward, and as long as twice its area.
    std::int64_t offset;

    std::int64_t heightOf(const Spot& spot) const {
      return normal.x * spot.x + normal.y * spot.y + normal.z * spot.z - offset;
    }
  };

  std::vector<Spot> vertices;
  /// None if the points lie in one plane.
  std::vector<Face> faces;

  /// Takes in the points that add the most first, until it has `most` vertices. For a few hundred
  /// points at most.
  static Polytope around(std::span<const Spot> spots, std::size_t most = SIZE_MAX);

  /// In cubic steps.
  double volume() const;
};

}  // namespace voxpipe::refit
