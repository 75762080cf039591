#pragma once

#include <array>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

using TriangleCorners = std::array<Vec3, 3>;

inline double longestSide(const TriangleCorners& corners) {
  const auto squared = [&](int i, int j) {
    return glm::dot(corners[i] - corners[j], corners[i] - corners[j]);
  };
  return std::sqrt(std::max({squared(0, 1), squared(1, 2), squared(2, 0)}));
}

/// True only if a plane passes between the triangles with over `gap` to spare. It tries the planes
/// that settle whether they touch, so it may say no to some that are a little farther apart.
bool areSeparated(const TriangleCorners& a, const TriangleCorners& b, double gap);

}  // namespace voxpipe
