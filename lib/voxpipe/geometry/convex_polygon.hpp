#pragma once

#include <array>
#include <span>
#include <utility>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

/// What is left of a triangle between pairs of axis-aligned planes, one pair for each axis.
class ConvexPolygon {
 public:
  ConvexPolygon() {}  // NOLINT(modernize-use-equals-default): must not clear corners_.
  ConvexPolygon(const Vec3& a, const Vec3& b, const Vec3& c) : count_(3) {
    corners_[0] = a;
    corners_[1] = b;
    corners_[2] = c;
  }

  std::span<const Vec3> corners() const { return {corners_.data(), count_}; }
  bool empty() const { return count_ == 0; }

  /// The lowest and highest coordinate; the polygon must not be empty.
  std::pair<double, double> range(int axis) const;

  /// The part with low <= coordinate <= high.
  ConvexPolygon between(int axis, double low, double high) const;

  /// The part in the cube of side 1 whose lowest corner is `corner`.
  ConvexPolygon inCell(const Vec3& corner) const;

 private:
  ConvexPolygon clipped(int axis, double level, double side) const;

  // A cut adds one corner at most, which makes nine; rounding may add a few.
  static constexpr std::size_t kMostCorners = 12;
  std::array<Vec3, kMostCorners + 1> corners_;
  std::size_t count_ = 0;
};

}  // namespace voxpipe
