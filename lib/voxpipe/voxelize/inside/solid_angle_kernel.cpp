#include "voxpipe/voxelize/inside/solid_angle_kernel.hpp"

#include <numbers>

#include "voxpipe/core/simd_dispatch.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

using std::numbers::pi;

/// Within 1e-8, from basic operations only, so that every target gives the same bits.
HWY_INLINE Reals arcTangent(Reals y, Reals x) {
  const Reals small = hn::Min(hn::Abs(x), hn::Abs(y));
  const Reals large = hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), all(1e-300));
  // Past tan(pi / 8), the angle is measured from the diagonal, where the series is quick again.
  const auto isSteep = small > large * all(std::numbers::sqrt2 - 1);
  const Reals t =
      hn::IfThenElse(isSteep, small - large, small) / hn::IfThenElse(isSteep, small + large, large);
  Reals series = all(1.0 / 17);
  for (int n = 15; n >= 1; n -= 2) series = all(1.0 / n) - series * (t * t);
  Reals angle = t * series + hn::IfThenElseZero(isSteep, all(pi / 4));
  angle = hn::IfThenElse(hn::Abs(y) > hn::Abs(x), all(pi / 2) - angle, angle);
  angle = hn::IfThenElse(x < all(0), all(pi) - angle, angle);
  return hn::CopySign(angle, y);
}

/// Van Oosterom and Strackee 1983.
HWY_INLINE Reals solidAngle(const Reals3& a, const Reals3& b, const Reals3& c) {
  const Reals lengthA = hn::Sqrt(dot(a, a));
  const Reals lengthB = hn::Sqrt(dot(b, b));
  const Reals lengthC = hn::Sqrt(dot(c, c));
  const Reals below =
      lengthA * lengthB * lengthC + dot(a, b) * lengthC + dot(b, c) * lengthA + dot(c, a) * lengthB;
  return all(2) * arcTangent(dot(a, cross(b - a, c - a)), below);
}

CornerValues winding(const Vec3& low, double side,
                     std::span<const std::array<Vec3, 3>* const> triangles,
                     std::span<const Dipole* const> dipoles) {
  // A corner that lies exactly on a triangle is moved as findRowTests has it.
  const Vec3 tieBreak(0x1p-24, 0x1p-30, 0x1p-36);
  std::array<CornerValues, 3> offsets;
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < 8; ++i) offsets[axis][i] = (i >> axis & 1) * side + tieBreak[axis];
  }

  CornerValues result;
  for (int lane = 0; lane < 8; lane += kLanes) {
    const Reals3 from{hn::LoadU(kReal, &offsets[0][lane]), hn::LoadU(kReal, &offsets[1][lane]),
                      hn::LoadU(kReal, &offsets[2][lane])};
    Reals sum = all(0);
    for (const auto* corners : triangles) {
      sum = sum + solidAngle(all((*corners)[0] - low) - from, all((*corners)[1] - low) - from,
                             all((*corners)[2] - low) - from);
    }
    for (const Dipole* dipole : dipoles) {
      const Reals3 toward = all(dipole->centre - low) - from;
      const Reals squared = dot(toward, toward);
      sum = sum + dot(toward, all(dipole->areaVector)) / (squared * hn::Sqrt(squared));
    }
    hn::StoreU(sum * all(1 / (4 * pi)), kReal, &result[lane]);
  }
  return result;
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

CornerValues windingKernel(const Vec3& low, double side,
                           std::span<const std::array<Vec3, 3>* const> triangles,
                           std::span<const Dipole* const> dipoles) {
  return VOXPIPE_DISPATCH(winding)(low, side, triangles, dipoles);
}

}  // namespace voxpipe
#endif
