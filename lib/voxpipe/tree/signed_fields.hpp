#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

inline constexpr double kFieldSteps = 511;

/// Three signed 10-bit fields, x lowest. The range is symmetric, so mirroring loses nothing.
inline std::uint32_t packSigned(const Vec3& unitRange) {
  std::uint32_t word = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double steps = std::clamp(unitRange[axis], -1.0, 1.0) * kFieldSteps;
    const int rounded = std::isnan(steps) ? 0 : static_cast<int>(steps + std::copysign(0.5, steps));
    word |= (static_cast<std::uint32_t>(rounded) & 0x3ff) << 10 * axis;
  }
  return word;
}

inline Vec3 unpackSigned(std::uint32_t word) {
  const auto field = [&](int axis) {
    return std::max(static_cast<std::int32_t>(word << (22 - 10 * axis)) >> 22, -511);
  };
  return Vec3(field(0), field(1), field(2)) / kFieldSteps;
}

}  // namespace voxpipe
