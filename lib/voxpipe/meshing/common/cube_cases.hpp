#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "voxpipe/core/coord.hpp"

// A case is a group of 2 x 2 x 2 cells as eight bits, in the order of cornerOffset.

namespace voxpipe {

/// A face of a voxel in the group, toward an empty cell of the group.
struct OpenFace {
  std::uint8_t corner;
  std::uint8_t axis;

  constexpr int direction() const { return 2 * axis + 1 - (corner >> axis & 1); }
  friend constexpr bool operator==(OpenFace, OpenFace) = default;
};

/// What becomes of two voxels that share only an edge.
enum class Diagonals { kJoined, kApart };

/// The open faces in the cycles in which they follow each other around the group's centre,
/// counter-clockwise seen from the air.
std::vector<std::vector<OpenFace>> loopsOf(unsigned cubeCase, Diagonals diagonals);

/// In cells: how far a degenerate vertex moves out through each of its open faces.
inline constexpr double kShellOffset = 1.0 / 8;

/// The hybrid mesh's triangles in a group. Over all groups they form a closed 2-manifold on the
/// open faces; merging each voxel's faces into its vertex leaves the convex hull of the group's
/// voxels.
const std::vector<std::array<OpenFace, 3>>& hybridTriangles(unsigned cubeCase);

}  // namespace voxpipe
