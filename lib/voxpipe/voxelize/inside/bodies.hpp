#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

/// What a body's own winding number w adds to that of the whole.
enum class Role : std::uint8_t {
  kNone,
  kExact,     // w itself.
  kSolid,     // 1 where w is positive.
  kInverted,  // 1 where w is negative.
  kHollow,    // -1 where w is negative.
  kReversed,  // -w.
};

/// Parts that seams join, with the caps that close them. Measures are in cells.
struct Body {
  double area = 0;
  double twoSidedArea = 0;
  double capArea = 0;
  double seamArea = 0;  // The part of that which closes cracks.
  Vec3 capVector{0};    // The sum of the caps' area vectors.
  double volume = 0;
  int holeCount = 0;
  bool isOpen = false;
  bool isRoom = false;
  Role role = Role::kExact;
  /// How far its caps belong further in.
  double sinking = 0;

  bool isNearlyClosed() const { return capArea <= kSmallHoleShare * area; }
  bool isTwoSided() const { return 2 * twoSidedArea > area; }
};

inline constexpr std::uint32_t kNoBody = kNoShell;

/// A mesh as closed surfaces, each of which has a whole winding number everywhere.
struct Bodies {
  std::vector<Body> all;
  /// Triangles that close holes and cracks. They set no cells.
  std::vector<Corners> caps;
  /// For each triangle of the mesh, and then for each cap.
  std::vector<std::uint32_t> bodyOf;
  std::size_t seamCount = 0;
};

/// Sews up cracks and spans the holes that are left. It may append points for the caps.
Bodies closeBodies(std::vector<Point>& points, const ShelledMesh& mesh);

/// Moves the caps of the bodies that sink, and joins them to their rims again.
void sinkCaps(std::vector<Point>& points, const ShelledMesh& mesh, Bodies& bodies);

}  // namespace voxpipe
