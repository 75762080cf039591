#include "voxpipe/geometry/nearest_point.hpp"

namespace voxpipe {

TriangleFrame::TriangleFrame(const Vec3& a, const Vec3& b, const Vec3& c)
    : corner(a), first(b - a), second(c - a) {
  const Vec3 normal = glm::cross(first, second);
  const double lengthSquared = glm::dot(normal, normal);
  hasArea = lengthSquared > 0;
  if (!hasArea) return;
  const Vec3 scaled = normal * (1 / lengthSquared);
  toFirst = glm::cross(second, scaled);
  toSecond = glm::cross(scaled, first);
}

Vec2 TriangleFrame::nearestWeights(const Vec3& point) const {
  Vec2 best = weightsOf(point);
  if (hasArea && best.x >= 0 && best.y >= 0 && best.x + best.y <= 1) return best;

  const double across = nearestOnSegment(point, corner + first, corner + second);
  best = {nearestOnSegment(point, corner, corner + first), 0};
  for (const Vec2 other :
       {Vec2(0, nearestOnSegment(point, corner, corner + second)), Vec2(1 - across, across)}) {
    if (squaredDistance(pointAt(other), point) < squaredDistance(pointAt(best), point)) {
      best = other;
    }
  }
  return best;
}

}  // namespace voxpipe
