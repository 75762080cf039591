#pragma once

#include <functional>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// Calls `visit(Coord corner, const Slot<Leaf>&, const Mask& voxels)` for each leaf or tile of leaf
/// size that has voxels in `box`. Time follows the bricks that the box spans.
template <class Visit>
void forEachLeafIn(const Tree& tree, const Box& box, Visit&& visit) {
  Box{box.min >> kBrickShift, box.max >> kBrickShift}.forEach([&](Coord key) {
    const Slot<Brick> brick = tree.brick(key);
    if (brick.isEmpty()) return;
    throwIfCancelled();
    const Box slots{(box.min >> kLeafShift) - key * 8, (box.max >> kLeafShift) - key * 8};
    (brick.mask() & Mask::of(slots)).forEach([&](int index) {
      const Coord corner = (key * 8 + slotCoord(index)) << kLeafShift;
      const Slot<Leaf> leaf = brick[index];
      const Mask voxels = leaf.mask() & Mask::of({box.min - corner, box.max - corner});
      if (voxels.any()) visit(corner, leaf, voxels);
    });
  });
}

/// Calls `visit(Coord cell, Color)` for each voxel in `box`.
template <class Visit>
void forEachColorIn(const Tree& tree, const Box& box, Visit&& visit) {
  forEachLeafIn(tree, box, [&](Coord corner, const Slot<Leaf>& leaf, const Mask& voxels) {
    const Value* sole = leaf.soleValue();
    voxels.forEach([&](int index) {
      visit(corner + slotCoord(index), (sole != nullptr ? *sole : leaf.value(index)).color());
    });
  });
}

/// Calls `visit(Coord key, const Slot<Brick>&)` for each brick, tiles included.
template <class Visit>
void forEachBrick(const Tree& tree, Visit&& visit) {
  for (const auto& entry : tree.regions()) {
    entry.second->mask().forEach([&](int index) {
      throwIfCancelled();
      visit(entry.first * 8 + slotCoord(index), entry.second->slot(index));
    });
  }
}

/// Calls `visit(value, voxels)` for each value as it is stored, with how many voxels have it there.
void forEachValue(const Region& region,
                  const std::function<void(const Value&, std::uint64_t)>& visit);

}  // namespace voxpipe
