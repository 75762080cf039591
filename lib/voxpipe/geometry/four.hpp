#pragma once

#include <array>
#include <bit>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

/// Four floats in a register, which every processor that we run on has. Each lane rounds as a float
/// alone would.
using Four = float __attribute__((vector_size(16)));

inline Four lesser(Four a, Four b) { return a < b ? a : b; }
inline Four greater(Four a, Four b) { return a > b ? a : b; }

/// Bit i is set if a comparison holds in lane i.
inline unsigned bitsOf(decltype(Four{} < Four{}) holds) {
#ifdef __SSE__
  return static_cast<unsigned>(__builtin_ia32_movmskps(std::bit_cast<Four>(holds)));
#else
  return static_cast<unsigned>((holds[0] & 1) | (holds[1] & 2) | (holds[2] & 4) | (holds[3] & 8));
#endif
}

/// By axis.
using FourPoints = std::array<Four, 3>;

inline FourPoints fourTimes(const glm::vec3& point) {
  return {Four{} + point.x, Four{} + point.y, Four{} + point.z};
}

inline Four dot(const FourPoints& a, const FourPoints& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline FourPoints cross(const FourPoints& a, const FourPoints& b) {
  return {a[1] * b[2] - b[1] * a[2], a[2] * b[0] - b[2] * a[0], a[0] * b[1] - b[0] * a[1]};
}

}  // namespace voxpipe
