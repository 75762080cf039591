#pragma once

#include <glm/mat3x3.hpp>

#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe {

/// The inverse transpose up to scale, which also exists for a flattening transform.
inline glm::dmat3 cofactorsOf(const glm::dmat3& linear) {
  return {glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
          glm::cross(linear[0], linear[1])};
}

/// Of unit length, or zero.
inline glm::vec3 turnedNormal(const glm::dmat3& cofactors, const Vec3& normal, bool isMirrored) {
  const Vec3 turned = unitOrZero(cofactors * normal) * (isMirrored ? -1.0 : 1.0);
  return {finiteOrZero(turned.x), finiteOrZero(turned.y), finiteOrZero(turned.z)};
}

}  // namespace voxpipe
