#pragma once

#include "voxpipe/surface/lattice.hpp"

namespace voxpipe {

/// In cells. Faces that are parallel and nearer than this are taken to coincide.
inline constexpr double kCoincidence = 1.0 / 50;

/// Whether two normals point nearly against each other.
inline bool areOpposed(const glm::vec3& a, const glm::vec3& b) { return glm::dot(a, b) < -0.98F; }

/// Which places are in the result, as a bit for each case: bit a + 2 b for being in a and in b.
struct Boolean {
  unsigned table;

  constexpr bool operator()(bool a, bool b) const {
    return (table >> ((a ? 1 : 0) + (b ? 2 : 0)) & 1) != 0;
  }

  constexpr Samples::Row onBits(Samples::Row a, Samples::Row b) const {
    const auto all = [&](int bit) { return Samples::Row{0} - (table >> bit & 1); };
    return (a & ~b & all(1)) | (~a & b & all(2)) | (a & b & all(3));
  }
};

inline constexpr Boolean kEither{0b1110};
inline constexpr Boolean kBoth{0b1000};
inline constexpr Boolean kFirstOnly{0b0010};

/// Both have one box. The outermost two layers of the result may keep slivers that coincident faces
/// leave. It is not indexed.
void combine(Boolean operation, const Lattice& a, const Lattice& b, Lattice& result);

}  // namespace voxpipe
