#pragma once

#include "voxpipe/surface/field.hpp"
#include "voxpipe/voxelize/shapes/solids.hpp"

// The solids as fields, for Channel::kSurface. One that could slip between the samples is widened.

namespace voxpipe::solids {

// Whether a solid is so thin in two directions that it is widened.

inline bool isWire(const Ball& ball) { return ball.radius < kLeastWireRadius; }
inline bool isWire(const Rod& rod) { return rod.radius < kLeastWireRadius; }
inline bool isWire(const Ring& ring) { return ring.tubeRadius < kLeastWireRadius; }

inline bool isWire(const Block& block) {
  const Vec3& half = block.half;
  return (half.x < 0.5 ? 1 : 0) + (half.y < 0.5 ? 1 : 0) + (half.z < 0.5 ? 1 : 0) > 1;
}

template <class Solid>
bool isWire(const Turned<Solid>& turned) {
  return isWire(turned.solid);
}

inline FieldValue farther(const FieldValue& a, const FieldValue& b) {
  return a.distance >= b.distance ? a : b;
}

inline FieldValue slabAt(const Vec3& point, int axis, double half) {
  return {std::abs(point[axis]) - half, toVec3(Coord::along(axis, point[axis] < 0 ? -1 : 1))};
}

inline FieldValue roundAt(const Vec3& fromMiddle, double radius, int fallbackAxis) {
  return {glm::length(fromMiddle) - std::max(radius, kLeastWireRadius),
          directionOf(fromMiddle, fallbackAxis)};
}

inline FieldValue fieldAt(const Ball& ball, const Vec3& point) {
  return roundAt(point, ball.radius, 0);
}

inline FieldValue fieldAt(const Block& block, const Vec3& point) {
  const Vec3 kept = glm::max(block.half, isWire(block) ? kLeastWireRadius : kSheetThickness / 4);
  return farther(farther(slabAt(point, 0, kept.x), slabAt(point, 1, kept.y)),
                 slabAt(point, 2, kept.z));
}

inline FieldValue fieldAt(const Rod& rod, const Vec3& point) {
  return farther(roundAt(across(point, rod.axis), rod.radius, (rod.axis + 1) % 3),
                 slabAt(point, rod.axis, std::max(rod.halfHeight, kSheetThickness / 4)));
}

inline FieldValue fieldAt(const Ring& ring, const Vec3& point) {
  const Vec3 middle = directionOf(across(point, ring.axis), (ring.axis + 1) % 3) * ring.radius;
  return roundAt(point - middle, ring.tubeRadius, ring.axis);
}

template <class Solid>
FieldValue fieldAt(const Turned<Solid>& turned, const Vec3& point) {
  const FieldValue own = fieldAt(turned.solid, turned.toOwn(point));
  return {own.distance, turned.fromOwn(own.gradient)};
}

/// Whether some of it may be far from any cell's centre that it holds.
template <class Solid>
bool isThin(const Solid& solid) {
  const Vec3 half = solid.halfSides();
  return std::min({half.x, half.y, half.z}) < 1;
}

template <class Solid>
bool isThin(const Turned<Solid>& turned) {
  return isThin(turned.solid);
}

}  // namespace voxpipe::solids
