#pragma once

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

using Matrix = glm::dmat3;

struct Affine {
  Matrix linear{1};
  Vec3 offset{0};

  Vec3 operator()(const Vec3& point) const { return offset + linear * point; }

  Affine inverse() const {
    const Matrix back = glm::inverse(linear);
    return {back, -(back * offset)};
  }

  /// For one that scales all directions alike.
  double scale() const { return glm::length(linear[0]); }

  /// The low and the high corner of the box around the image of a box.
  std::pair<Vec3, Vec3> boundsOf(const Vec3& low, const Vec3& high) const {
    std::pair bounds{(*this)(low), (*this)(low)};
    for (int corner = 1; corner < 8; ++corner) {
      const Vec3 image =
          (*this)({corner % 2 == 1 ? high.x : low.x, corner / 2 % 2 == 1 ? high.y : low.y,
                   corner / 4 == 1 ? high.z : low.z});
      bounds = {glm::min(bounds.first, image), glm::max(bounds.second, image)};
    }
    return bounds;
  }
};

}  // namespace voxpipe
