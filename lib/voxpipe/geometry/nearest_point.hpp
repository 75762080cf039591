#pragma once

#include <algorithm>
#include <cmath>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

/// The t in 0..1 for which from + t * (to - from) is nearest to `point`.
inline double nearestOnSegment(const Vec3& point, const Vec3& from, const Vec3& to) {
  const double lengthSquared = glm::dot(to - from, to - from);
  if (!(lengthSquared > 0)) return 0;
  return std::clamp(glm::dot(point - from, to - from) / lengthSquared, 0.0, 1.0);
}

inline double squaredDistance(const Vec3& a, const Vec3& b) { return glm::dot(a - b, a - b); }

/// A triangle prepared for questions about points. Weights (s, t) name the point
/// corner + s * first + t * second.
struct TriangleFrame {
  TriangleFrame(const Vec3& a, const Vec3& b, const Vec3& c);

  Vec3 pointAt(const Vec2& weights) const {
    return corner + weights.x * first + weights.y * second;
  }
  /// Of the point's projection onto the plane; meaningless unless hasArea.
  Vec2 weightsOf(const Vec3& point) const {
    return {glm::dot(point - corner, toFirst), glm::dot(point - corner, toSecond)};
  }
  /// Whether all of a cube lies beyond one edge; `reach` is from its centre to its faces.
  bool isBeside(const Vec3& centre, double reach) const {
    const auto spread = [&](const Vec3& slope) {
      return reach * (std::abs(slope.x) + std::abs(slope.y) + std::abs(slope.z));
    };
    const Vec2 weights = weightsOf(centre);
    return std::min(std::min(weights.x + spread(toFirst), weights.y + spread(toSecond)),
                    1 - weights.x - weights.y + spread(toFirst + toSecond)) < -1e-9;
  }
  /// Of the triangle's point that is nearest to `point`.
  Vec2 nearestWeights(const Vec3& point) const;

  Vec3 corner;
  Vec3 first;
  Vec3 second;
  Vec3 toFirst{0};
  Vec3 toSecond{0};
  bool hasArea;
};

}  // namespace voxpipe
