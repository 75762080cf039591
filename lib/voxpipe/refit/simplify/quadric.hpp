#pragma once

#include <cmath>

#include "voxpipe/geometry/affine.hpp"

namespace voxpipe::refit {

/// A weighted sum of squared distances from planes (Garland and Heckbert 1997).
struct Quadric {
  Vec3 squares{0};  // xx, yy, zz
  Vec3 mixed{0};    // yz, zx, xy
  Vec3 linear{0};
  double constant = 0;
  double weight = 0;

  /// `normal` is of unit length.
  static Quadric ofPlane(const Vec3& normal, const Vec3& through, double weight) {
    const double offset = -glm::dot(normal, through);
    const Vec3 scaled = normal * weight;
    return {scaled * normal,
            {scaled.y * normal.z, scaled.z * normal.x, scaled.x * normal.y},
            scaled * offset,
            weight * offset * offset,
            weight};
  }

  Quadric& operator+=(const Quadric& other) {
    squares += other.squares;
    mixed += other.mixed;
    linear += other.linear;
    constant += other.constant;
    weight += other.weight;
    return *this;
  }

  double at(const Vec3& p) const {
    return glm::dot(p, squares * p +
                           2.0 * (linear + Vec3(mixed.z * p.y, mixed.x * p.z, mixed.y * p.x))) +
           constant;
  }

  /// Where it is least; along a direction in which it hardly changes, that stays by `start`.
  Vec3 leastNear(const Vec3& start) const {
    const Matrix matrix(squares.x, mixed.z, mixed.y, mixed.z, squares.y, mixed.x, mixed.y, mixed.x,
                        squares.z);
    const Matrix inverse = glm::inverse(matrix + Matrix(1e-4 * weight + 1e-30));
    Vec3 place = start;
    for (int i = 0; i < 3; ++i) place -= inverse * (matrix * place + linear);
    return place;
  }
};

}  // namespace voxpipe::refit
