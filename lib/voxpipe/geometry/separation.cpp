#include "voxpipe/geometry/separation.hpp"

#include <algorithm>

namespace voxpipe {

bool areSeparated(const TriangleCorners& a, const TriangleCorners& b, double gap) {
  const auto separates = [&](const Vec3& axis) {
    const auto along = [&](const Vec3& point) { return glm::dot(axis, point - a[0]); };
    const auto [lowA, highA] = std::minmax({0.0, along(a[1]), along(a[2])});
    const auto [lowB, highB] = std::minmax({along(b[0]), along(b[1]), along(b[2])});
    const double between = std::max(lowB - highA, lowA - highB);
    return between > 0 && between * between > gap * gap * glm::dot(axis, axis);
  };
  const TriangleCorners sidesA{a[1] - a[0], a[2] - a[1], a[0] - a[2]};
  const TriangleCorners sidesB{b[1] - b[0], b[2] - b[1], b[0] - b[2]};
  const Vec3 normalA = glm::cross(sidesA[0], sidesA[1]);
  const Vec3 normalB = glm::cross(sidesB[0], sidesB[1]);
  if (separates(normalA) || separates(normalB)) return true;
  for (int i = 0; i < 3; ++i) {
    if (separates(glm::cross(normalA, sidesA[i])) || separates(glm::cross(normalB, sidesB[i]))) {
      return true;
    }
  }
  for (const Vec3& sideA : sidesA) {
    for (const Vec3& sideB : sidesB) {
      if (separates(glm::cross(sideA, sideB))) return true;
    }
  }
  return false;
}

}  // namespace voxpipe
