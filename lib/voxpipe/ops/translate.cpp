// A node of the result is cut out of a group of 2 x 2 x 2 nodes of the input, at every level.

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/surface/lattice.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// The members that the cut does not reach are empty.
template <class Node>
using Group = std::array<Slot<Node>, 8>;

/// Bit i is set if a cut from `start` reaches member i.
constexpr unsigned reachedBy(Coord start) {
  return (start.x != 0 ? 0xff : 0x55) & (start.y != 0 ? 0xff : 0x33) & (start.z != 0 ? 0xff : 0x0f);
}

/// The value of all the voxels or tiles that `maskOf` gives for the group; null if they may differ.
template <class Node, class MaskOf>
const Value* soleValueOf(const Group<Node>& group, MaskOf&& maskOf) {
  const Value* shared = nullptr;
  for (const Slot<Node>& member : group) {
    if (member.isEmpty() || maskOf(member).none()) continue;
    const Value* value = member.soleValue();
    if (value == nullptr || (shared != nullptr && !(*shared == *value))) return nullptr;
    shared = value;
  }
  return shared;
}

/// `start` is in cells from the corner of the first member. `hasValues` is false without channels.
LeafRef cutNode(const Group<Leaf>& group, Coord start, bool hasValues) {
  if (start == Coord{}) return group[0].share();
  std::array<const Mask*, 8> masks;
  for (int i = 0; i < 8; ++i) masks[i] = &group[i].mask();
  const Mask mask = cutOut(masks, start);
  if (!hasValues || mask.none()) return Leaf::uniform(mask, {});
  if (const Value* value = soleValueOf(group, [](const Slot<Leaf>&) { return kFullMask; })) {
    return Leaf::uniform(mask, *value);
  }

  LeafBuilder builder;
  for (int i = 0; i < 8; ++i) {
    if (group[i].isEmpty()) continue;
    const Coord by = cornerOffset(i) * 8 - start;
    group[i].copyTo(builder, shifted(mask, -by), by);
  }
  return builder.build();
}

template <class Child>
Ref<Branch<Child>> cutNode(const Group<Branch<Child>>& group, Coord start, bool hasValues) {
  using Member = Slot<Branch<Child>>;
  if (start == Coord{}) return group[0].share();
  const Coord firstSlot = start >> kShiftOf<Child>;
  const Coord innerStart = start & ((1 << kShiftOf<Child>)-1);
  const unsigned reached = reachedBy(innerStart);

  // The slots that draw on anything, and those that draw on tiles alone.
  Mask occupied;
  Mask onTiles = kFullMask;
  forEachBit(reached, [&](int corner) {
    const Coord from = firstSlot + cornerOffset(corner);
    std::array<const Mask*, 8> masks;
    std::array<const Mask*, 8> tileMasks;
    for (int i = 0; i < 8; ++i) {
      // A cut from slot 8 is one from slot 0 of the next member.
      const Member& member = group[i | (from.x >> 3) | (from.y >> 3) << 1 | (from.z >> 3) << 2];
      masks[i] = &member.mask();
      tileMasks[i] = &member.tileMask();
    }
    occupied |= cutOut(masks, from & 7);
    onTiles &= cutOut(tileMasks, from & 7);
  });

  BranchBuilder<Branch<Child>> builder;
  if (const Value* value =
          soleValueOf(group, [](const Member& member) { return member.tileMask(); })) {
    builder.tiles().fill(onTiles, *value);
    occupied &= ~onTiles;
  }
  addChildren(builder, occupied, [&](int index) {
    Group<Child> inner;
    forEachBit(reached, [&](int corner) {
      const Coord place = firstSlot + slotCoord(index) + cornerOffset(corner);
      inner[corner] =
          group[(place.x >> 3) | (place.y >> 3) << 1 | (place.z >> 3) << 2][slotIndex(place)];
    });
    return cutNode(inner, innerStart, hasValues);
  });
  return builder.build();
}

SurfaceRef cutSurface(const Group<Region>& group, Coord start) {
  std::array<const RegionSurface*, 8> surfaces{};
  Group<Region> insides;
  for (int i = 0; i < 8; ++i) {
    if (group[i].node() != nullptr) surfaces[i] = group[i].node()->surface().get();
    insides[i] = insideOf(surfaces[i]);
  }
  const Coord innerStart = start & (kBrickSide - 1);
  // Calls `visit(points, by)` for the bricks that the one in `slot` draws on.
  const auto forEachSource = [&](int slot, const auto& visit) {
    forEachBit(reachedBy(innerStart), [&](int corner) {
      const Coord place = (start >> kBrickShift) + slotCoord(slot) + cornerOffset(corner);
      const RegionSurface* surface =
          surfaces[(place.x >> 3) | (place.y >> 3) << 1 | (place.z >> 3) << 2];
      if (surface == nullptr || !surface->crossed.test(slotIndex(place))) return;
      visit(surface->pointsOf(slotIndex(place)), cornerOffset(corner) * kBrickSide - innerStart);
    });
  };

  const RegionRef moved = cutNode(insides, start, false);
  const Slot<Region> inside(moved.get());
  Mask slots = inside.mask() & ~inside.tileMask();
  for (int slot = 0; slot < kSlotCount; ++slot) {
    forEachSource(slot,
                  [&](std::span<const EdgePoint> /*points*/, Coord /*by*/) { slots.set(slot); });
  }
  return makeSurface(inside.tileMask(), slots, [&](int slot) {
    EdgePoints kept;
    forEachSource(slot, [&](std::span<const EdgePoint> points, Coord by) {
      for (const EdgePoint point : points) {
        if (kBrickSamples.contains(point.sample() + by)) kept.push_back(point.movedBy(by));
      }
    });
    sortByEdge(kept);
    return BrickSurface{inside[slot].share(), share(std::move(kept))};
  });
}

}  // namespace

Stream translate(Stream input, Coord by) {
  if (by == Coord{}) return input;
  // ~by is -by - 1, which cannot overflow.
  const Coord inverse{~by.x, ~by.y, ~by.z};
  const Coord inRegion = (inverse & ((1 << kRegionShift) - 1)) + Coord::all(1);
  const Coord first = (inverse >> kRegionShift) + (inRegion >> kRegionShift);
  const Coord start = inRegion & ((1 << kRegionShift) - 1);

  TreeInfo info = input->info();
  const std::int32_t firstLayer = 8 * first.z + (start.z >> kBrickShift);
  const Reach reach{{first, first + lowest(start, Coord::all(1))},
                    firstLayer,
                    firstLayer + 8,
                    std::size_t{48} << 20};
  return mapWindow(std::move(input), std::move(info), reach, [=](const Tree& window, Coord key) {
    Group<Region> group;
    forEachBit(reachedBy(start), [&](int corner) {
      group[corner] = window.region(key + first + cornerOffset(corner));
    });
    const ChannelSet channels = window.info().channels;
    RegionRef moved = cutNode(group, start, channels.words() != 0);
    if (start == Coord{} || !channels.has(Channel::kSurface)) return moved;
    return withSurface(std::move(moved), cutSurface(group, start));
  });
}

}  // namespace voxpipe
