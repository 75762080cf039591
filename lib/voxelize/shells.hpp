#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/caps.hpp"

namespace voxpipe {

/// Triangles that are joined across edges which exactly two of them share.
struct Shell {
  double area = 0;
  /// About the shell's own centre; negative when it faces inward.
  double volume = 0;
  bool isClosed = true;
};

/// Stands in `shellOf` for a triangle that takes no part.
inline constexpr std::uint32_t kNoShell = UINT32_MAX;

/// For each shell, whether it is closed and faces the wrong way. A shell that faces inward is a
/// cavity if larger shells enclose it, and otherwise inside out; one that is enclosed by an
/// inside-out shell is turned with it.
std::vector<bool> findInsideOut(const std::vector<Point>& points,
                                const std::vector<Corners>& triangles,
                                const std::vector<std::uint32_t>& shellOf,
                                const std::vector<Shell>& shells, const std::vector<Cap>& caps);

}  // namespace voxpipe
