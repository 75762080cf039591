#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/inside/caps.hpp"

namespace voxpipe {

/// What makes a mesh the boundary of a solid: the counted triangles, turned as told, and the caps
/// together form a closed surface.
struct Repair {
  // For each triangle.
  std::vector<std::uint8_t> isTurned;
  std::vector<std::uint8_t> isCounted;
  std::vector<Cap> caps;
};

/// Drops duplicate faces, turns stray triangles and inside-out shells, and caps the holes.
/// `triangles` are welded; those with a repeated corner take no part.
Repair repair(const std::vector<Point>& points, std::vector<Corners> triangles);

}  // namespace voxpipe
