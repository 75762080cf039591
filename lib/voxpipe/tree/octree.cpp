#include "voxpipe/tree/octree.hpp"

#include <numeric>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/mask_ops.hpp"

namespace voxpipe {

/// True if the node is solid throughout, which leaves it to the caller to visit.
template <class Node>
bool OctreeScan::scan(const Node& node, Coord corner) {
  constexpr int kSlotLevel = kShiftOf<Node> - 3;
  Mask occupied = node.mask();
  Mask full = occupied;
  if constexpr (!std::is_same_v<Node, Leaf>) {
    throwIfCancelled();
    node.forEachChild([&](int index, const auto& child) {
      if (!scan(child, corner + (slotCoord(index) << kSlotLevel))) full.reset(index);
    });
  }
  for (int level = kSlotLevel; level < kSlotLevel + 3; ++level) {
    const Mask fullParents = halved(full, 8);
    if (visit_) {
      (full & ~doubled(fullParents)).forEach([&](int i) {
        visit_({corner + (slotCoord(i) << level), level});
      });
    }
    full = fullParents;
    occupied = halved(occupied, 1);
    mixedAtLevel_[level + 1] += occupied.count() - full.count();
  }
  return full.any();
}

void OctreeScan::add(const PlacedRegion& placed) {
  if (placed.region->mask().none()) return;
  VOXPIPE_ASSERT(!regionIsFull_.contains(placed.key));
  bounds_.include(boundsOf(placed.key, *placed.region));
  regionIsFull_[placed.key] = scan(*placed.region, placed.key << kRegionShift);
}

std::uint64_t OctreeScan::finish() {
  if (bounds_.empty()) return 0;
  constexpr int kTopLevel = 30;
  std::map<Coord, bool> isFull = std::move(regionIsFull_);
  for (int level = kRegionShift; level < kTopLevel; ++level) {
    std::map<Coord, int> fullChildren;
    for (const auto& [key, full] : isFull) fullChildren[key >> 1] += full ? 1 : 0;
    for (const auto& [key, full] : isFull) {
      if (visit_ && full && fullChildren[key >> 1] < 8) visit_({key << level, level});
    }
    isFull.clear();
    for (const auto& [key, count] : fullChildren) {
      isFull[key] = count == 8;
      mixedAtLevel_[level + 1] += count < 8 ? 1 : 0;
    }
  }

  const bool spansZero = (bounds_.min >> kTopLevel) != (bounds_.max >> kTopLevel);
  const auto fits = [&](int level) {
    const Box keys{bounds_.min >> level, bounds_.max >> level};
    return spansZero ? (keys & Box::cube(Coord::all(-1), 2)) == keys : keys.min == keys.max;
  };
  int level = 0;
  while (!fits(level)) ++level;
  // Splitting a cube turns one leaf into eight.
  const std::uint64_t mixed =
      std::accumulate(&mixedAtLevel_[0], &mixedAtLevel_[level + 1], std::uint64_t{0});
  return (spansZero ? 8 : 1) + 7 * mixed;
}

}  // namespace voxpipe
