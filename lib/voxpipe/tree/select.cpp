#include "voxpipe/tree/select.hpp"

#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

using Test = std::function<bool(const Value&)>;

template <class Node>
Ref<Node> clip(const Slot<Node>& slot, Coord key, const Box& box) {
  const Box own = Box::cube(key << kShiftOf<Node>, 1 << kShiftOf<Node>);
  const Box kept = own & box;
  if (kept == own) return slot.share();
  if (kept.empty()) return {};
  if constexpr (std::is_same_v<Node, Leaf>) {
    LeafBuilder builder;
    slot.copyTo(builder, Mask::of({kept.min - own.min, kept.max - own.min}));
    return builder.build();
  } else {
    constexpr int kShift = kShiftOf<typename Node::Child>;
    const Mask met = Mask::of({(kept.min - own.min) >> kShift, (kept.max - own.min) >> kShift});
    const Mask whole = Mask::of({(kept.min - own.min + Coord::all((1 << kShift) - 1)) >> kShift,
                                 (kept.max - own.min - Coord::all((1 << kShift) - 1)) >> kShift});
    BranchBuilder<Node> builder;
    slot.copyTo(builder.tiles(), whole);
    addChildren(builder, slot.mask() & met & ~(slot.tileMask() & whole),
                [&](int index) { return clip(slot[index], key * 8 + slotCoord(index), box); });
    return builder.build();
  }
}

SurfaceRef clip(const RegionSurface& surface, Coord key, const Box& box) {
  const Slot<Region> inside = insideOf(&surface);
  return makeSurface({}, inside.mask() | surface.crossed, [&](int slot) {
    const Coord brick = key * 8 + slotCoord(slot);
    EdgePoints kept;
    for (const EdgePoint point : surface.pointsOf(slot)) {
      if (box.contains((brick << kBrickShift) + point.nearCell())) kept.push_back(point);
    }
    return BrickSurface{clip(inside[slot], brick, box), share(std::move(kept))};
  });
}

void addPassing(LeafBuilder& builder, const Leaf& leaf, const Test& passes) {
  Mask kept = passes(leaf.common()) ? leaf.mask() & ~leaf.exceptions() : Mask{};
  int rank = 0;
  leaf.exceptions().forEach([&](int index) {
    if (passes(leaf.exception(rank++))) kept.set(index);
  });
  builder.copy(leaf, kept);
}

template <class Node>
Ref<Node> select(const Node& node, const Test& passes) {
  if constexpr (std::is_same_v<Node, Leaf>) {
    LeafBuilder builder;
    addPassing(builder, node, passes);
    return builder.build();
  } else {
    BranchBuilder<Node> builder;
    if (node.tiles()) addPassing(builder.tiles(), *node.tiles(), passes);
    addChildren(builder, node.childMask(),
                [&](int index) { return select(*node.child(index), passes); });
    return builder.build();
  }
}

}  // namespace

RegionRef clipped(const PlacedRegion& placed, const Box& box) {
  const SurfaceRef& surface = placed.region->surface();
  return withSurface(clip(Slot(placed.region.get()), placed.key, box),
                     surface ? clip(*surface, placed.key, box) : nullptr);
}

Tree selected(const Tree& tree, const Test& passes) {
  TreeInfo info = tree.info();
  info.channels.remove(Channel::kSurface);
  Tree result(std::move(info));
  for (const auto& [key, region] : tree.regions()) result.setRegion(key, select(*region, passes));
  return result;
}

}  // namespace voxpipe
