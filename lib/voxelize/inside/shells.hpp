#pragma once

#include <cstdint>
#include <numbers>
#include <vector>

#include "voxpipe/voxelize/inside/caps.hpp"

namespace voxpipe {

/// Triangles that are joined across edges which exactly two of them share.
struct Shell {
  double area = 0;
  /// About the shell's own centre; negative when it faces inward.
  double volume = 0;
  /// Infinite if it needs other shells to close it.
  double rimLength = 0;

  /// A rim of this length can span no more than a twentieth of the area.
  bool isNearlyClosed() const { return rimLength * rimLength <= 4 * std::numbers::pi * area / 20; }
};

struct ShellEdge {
  OpenEdge edge;
  std::uint32_t shell;
};

/// Stands in `shellOf` for a triangle that takes no part.
inline constexpr std::uint32_t kNoShell = UINT32_MAX;

struct ShelledMesh {
  const std::vector<Point>& points;
  const std::vector<Corners>& triangles;
  const std::vector<std::uint8_t>& isTurned;
  const std::vector<std::uint32_t>& shellOf;
  const std::vector<Shell>& shells;
  const std::vector<ShellEdge>& openEdges;
  const std::vector<Cap>& caps;
};

/// For each shell, whether it is nearly closed and faces the wrong way. A shell that faces inward
/// is a cavity if larger shells enclose it, and otherwise inside out; one that is enclosed by an
/// inside-out shell is turned with it.
std::vector<bool> findInsideOut(const ShelledMesh& mesh);

}  // namespace voxpipe
