#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include "voxpipe/core/vector.hpp"

// The shapes as the tree builder sees them: in cells, around the origin. Each tells how a box of
// points lies to it, which for a box of one point is the test for inside.

namespace voxpipe::solids {

/// So that a centre which is on the surface but for rounding counts as on it.
inline constexpr double kTolerance = 1e-9;

enum class Overlap { kNone, kSome, kAll };

struct SurfacePoint {
  Vec3 place;
  Vec3 normal;
};

/// The nearest and farthest that a box is from zero along each axis.
inline Vec3 nearestOf(const Vec3& low, const Vec3& high) {
  return glm::max(glm::max(low, -high), 0.0);
}
inline Vec3 farthestOf(const Vec3& low, const Vec3& high) { return glm::max(-low, high); }

inline Overlap ofDistances(double nearestSquared, double farthestSquared, double radius) {
  const double limit = (radius + kTolerance) * (radius + kTolerance);
  return nearestSquared > limit     ? Overlap::kNone
         : farthestSquared <= limit ? Overlap::kAll
                                    : Overlap::kSome;
}

inline Overlap ofSlab(double low, double high, double half) {
  if (high + kTolerance < -half || low + kTolerance >= half) return Overlap::kNone;
  return low + kTolerance >= -half && high + kTolerance < half ? Overlap::kAll : Overlap::kSome;
}

/// `v` without its part along `axis`.
inline Vec3 across(Vec3 v, int axis) {
  v[axis] = 0;
  return v;
}

inline Vec3 directionOf(const Vec3& v, int fallbackAxis) {
  return v == Vec3(0) ? toVec3(Coord::along(fallbackAxis)) : unitOrZero(v);
}

struct Ball {
  double radius;

  Vec3 halfSides() const { return Vec3(radius); }
  double area() const { return 4 * std::numbers::pi * radius * radius; }

  Overlap overlap(const Vec3& low, const Vec3& high) const {
    const Vec3 nearest = nearestOf(low, high);
    const Vec3 farthest = farthestOf(low, high);
    return ofDistances(glm::dot(nearest, nearest), glm::dot(farthest, farthest), radius);
  }

  SurfacePoint surfaceNear(const Vec3& point) const {
    const Vec3 normal = directionOf(point, 1);
    return {normal * radius, normal};
  }
};

struct Block {
  Vec3 half;

  Vec3 halfSides() const { return half; }
  double area() const { return 8 * (half.x * half.y + half.y * half.z + half.z * half.x); }

  Overlap overlap(const Vec3& low, const Vec3& high) const {
    return std::min({ofSlab(low.x, high.x, half.x), ofSlab(low.y, high.y, half.y),
                     ofSlab(low.z, high.z, half.z)});
  }

  /// Goes onto every face within a cell, which keeps the edges and corners.
  SurfacePoint surfaceNear(const Vec3& point) const {
    const Vec3 depth = half - glm::abs(point);
    SurfacePoint found{point, Vec3(0)};
    for (int axis = 0; axis < 3; ++axis) {
      const double side = point[axis] < 0 ? -1 : 1;
      if (depth[axis] < 1 + side * kTolerance) found.place[axis] = side * half[axis];
      if (depth[axis] <= std::min({depth.x, depth.y, depth.z}) + kTolerance) {
        found.normal[axis] = side;
      }
    }
    return found;
  }
};

struct Rod {
  double radius;
  double halfHeight;
  int axis;

  Vec3 halfSides() const {
    return across(Vec3(radius), axis) + toVec3(Coord::along(axis)) * halfHeight;
  }
  double area() const { return 2 * std::numbers::pi * radius * (radius + 2 * halfHeight); }

  Overlap overlap(const Vec3& low, const Vec3& high) const {
    return std::min(Ball{radius}.overlap(across(low, axis), across(high, axis)),
                    ofSlab(low[axis], high[axis], halfHeight));
  }

  SurfacePoint surfaceNear(const Vec3& point) const {
    const Vec3 outward = directionOf(across(point, axis), (axis + 1) % 3);
    const double side = point[axis] < 0 ? -1 : 1;
    const double sideDepth = radius - glm::dot(point, outward);
    const double endDepth = halfHeight - std::abs(point[axis]);
    const bool isAtEnd = endDepth < 1 + side * kTolerance;
    // Whether the next cell outward has its centre outside.
    const Vec3 steps = glm::abs(outward);
    Vec3 place =
        !isAtEnd || sideDepth < std::max({steps.x, steps.y, steps.z}) ? outward * radius : point;
    place[axis] = isAtEnd ? side * halfHeight : point[axis];
    return {place, sideDepth < endDepth ? outward : toVec3(Coord::along(axis)) * side};
  }
};

struct Ring {
  double radius;
  double tubeRadius;
  int axis;

  Vec3 halfSides() const { return across(Vec3(radius), axis) + tubeRadius; }
  double area() const {
    return 4 * std::numbers::pi * std::numbers::pi * std::max(radius, tubeRadius) * tubeRadius;
  }

  Overlap overlap(const Vec3& low, const Vec3& high) const {
    // In a cut through the axis, the tube is a disc.
    const Vec3 from(glm::length(across(nearestOf(low, high), axis)) - radius, low[axis], 0);
    const Vec3 to(glm::length(across(farthestOf(low, high), axis)) - radius, high[axis], 0);
    return Ball{tubeRadius}.overlap(from, to);
  }

  SurfacePoint surfaceNear(const Vec3& point) const {
    const Vec3 middle = directionOf(across(point, axis), (axis + 1) % 3) * radius;
    const Vec3 normal = directionOf(point - middle, axis);
    return {middle + normal * tubeRadius, normal};
  }
};

/// A solid with its own axes pointing along `axes`.
template <class Solid>
struct Turned {
  Solid solid;
  std::array<Vec3, 3> axes;

  Vec3 toOwn(const Vec3& v) const {
    return {glm::dot(v, axes[0]), glm::dot(v, axes[1]), glm::dot(v, axes[2])};
  }
  Vec3 fromOwn(const Vec3& v) const { return axes[0] * v.x + axes[1] * v.y + axes[2] * v.z; }

  Vec3 halfSides() const {
    const Vec3 own = solid.halfSides();
    return glm::abs(axes[0]) * own.x + glm::abs(axes[1]) * own.y + glm::abs(axes[2]) * own.z;
  }
  double area() const { return solid.area(); }

  /// Moved a little, so that a centre on a face counts on the grid's low side and not the solid's.
  Overlap overlap(const Vec3& low, const Vec3& high) const {
    const Vec3 middle = toOwn((low + high) / 2.0 + 4 * kTolerance);
    Vec3 half;
    for (int axis = 0; axis < 3; ++axis) {
      half[axis] = glm::dot((high - low) / 2.0, glm::abs(axes[axis]));
    }
    return solid.overlap(middle - half, middle + half);
  }

  SurfacePoint surfaceNear(const Vec3& point) const {
    const SurfacePoint own = solid.surfaceNear(toOwn(point));
    return {fromOwn(own.place), fromOwn(own.normal)};
  }
};

}  // namespace voxpipe::solids
