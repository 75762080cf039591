#include "voxpipe/geometry/convex_polygon.hpp"

namespace voxpipe {

std::pair<double, double> ConvexPolygon::range(int axis) const {
  std::pair result{corners_[0][axis], corners_[0][axis]};
  for (const Vec3& corner : corners()) {
    result = {std::min(result.first, corner[axis]), std::max(result.second, corner[axis])};
  }
  return result;
}

/// Keeps side * (coordinate - level) >= 0.
ConvexPolygon ConvexPolygon::clipped(int axis, double level, double side) const {
  ConvexPolygon kept;
  if (count_ == 0) return kept;
  // Each candidate is written, and counted if it is wanted: a branch would be mispredicted.
  std::size_t count = 0;
  double toHeight = side * (corners_[0][axis] - level);
  for (std::size_t i = 0; i < count_; ++i) {
    const Vec3& from = corners_[i];
    const Vec3& to = corners_[i + 1 == count_ ? 0 : i + 1];
    const double fromHeight = std::exchange(toHeight, side * (to[axis] - level));
    kept.corners_[count] = from;
    count = std::min(kMostCorners, count + (fromHeight >= 0 ? 1 : 0));
    kept.corners_[count] = from + (to - from) * (fromHeight / (fromHeight - toHeight));
    count = std::min(kMostCorners, count + (fromHeight * toHeight < 0 ? 1 : 0));
  }
  kept.count_ = count;
  return kept;
}

ConvexPolygon ConvexPolygon::between(int axis, double low, double high) const {
  return clipped(axis, low, 1).clipped(axis, high, -1);
}

ConvexPolygon ConvexPolygon::inCell(const Vec3& corner) const {
  return between(0, corner.x, corner.x + 1)
      .between(1, corner.y, corner.y + 1)
      .between(2, corner.z, corner.z + 1);
}

}  // namespace voxpipe
