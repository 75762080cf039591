#pragma once

// The small part of GLM that headers may use.
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include "voxpipe/core/coord.hpp"

namespace voxpipe {

using Vec2 = glm::dvec2;
using Vec3 = glm::dvec3;

inline Vec3 toVec3(Coord place) { return {place.x, place.y, place.z}; }

/// `v` at unit length, or zero when it has no direction.
inline Vec3 unitOrZero(const Vec3& v) {
  const double length = glm::length(v);
  return length > 0 ? v / length : Vec3(0);
}

}  // namespace voxpipe
