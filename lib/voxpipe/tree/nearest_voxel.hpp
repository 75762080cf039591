#pragma once

#include "voxpipe/tree/branch.hpp"

namespace voxpipe {

inline constexpr int kNearestVoxelReach = 3;

/// The voxel that a point of grid space lies in; else that with the nearest centre, in the smallest
/// cube around it that has one, up to kNearestVoxelReach cells out. `leafAt(cell)` gives a
/// Slot<Leaf>.
template <class LeafAt>
std::optional<Coord> nearestVoxel(const Vec3& point, LeafAt&& leafAt) {
  const glm::ivec3 floor(glm::floor(point));
  const Coord own{floor.x, floor.y, floor.z};
  const auto isSet = [&](Coord cell) { return leafAt(cell).mask().test(slotIndex(cell)); };
  if (isSet(own)) return own;
  std::optional<Coord> nearest;
  double least = std::numeric_limits<double>::infinity();
  const auto consider = [&](Coord cell) {
    const Vec3 offset = toVec3(cell) + 0.5 - point;
    if (glm::dot(offset, offset) >= least || !isSet(cell)) return;
    least = glm::dot(offset, offset);
    nearest = cell;
  };
  const glm::ivec3 low(glm::floor(point - 0.5));
  Box::cube({low.x, low.y, low.z}, 2).forEach(consider);
  for (int reach = 1; reach <= kNearestVoxelReach && !nearest; ++reach) {
    Box::cube(own - Coord::all(reach), 2 * reach + 1).forEach(consider);
  }
  return nearest;
}

}  // namespace voxpipe
