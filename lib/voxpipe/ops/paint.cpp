#include "voxpipe/ops/paint.hpp"

#include "voxpipe/ops/operands.hpp"
#include "voxpipe/surface/support.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/nearest_voxel.hpp"
#include "voxpipe/tree/traverse.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

Value mixed(Value under, const Value& over, unsigned words) {
  forEachBit(words, [&](int word) { under.words[word] = over.words[word]; });
  return under;
}

template <class Node>
Ref<Node> overlaySlot(const Slot<Node>& under, const Slot<Node>& over, unsigned words) {
  const Mask both = under.mask() & over.mask();
  if (both.none()) return under.share();
  if constexpr (std::is_same_v<Node, Leaf>) {
    LeafBuilder builder;
    under.copyTo(builder, under.mask() & ~both);
    if (under.soleValue() != nullptr && over.soleValue() != nullptr) {
      builder.fill(both, mixed(*under.soleValue(), *over.soleValue(), words));
    } else {
      both.forEach([&](int index) {
        builder.set(index, mixed(under.value(index), over.value(index), words));
      });
    }
    return builder.build();
  } else {
    const Mask tiles = under.tileMask() & over.tileMask();
    BranchBuilder<Node> builder;
    (under.mask() & ~both).forEach([&](int index) { builder.add(index, under[index]); });
    tiles.forEach([&](int index) {
      builder.tiles().set(index, mixed(under[index].tileValue(), over[index].tileValue(), words));
    });
    addChildren(builder, both & ~tiles,
                [&](int index) { return overlaySlot(under[index], over[index], words); });
    return builder.build();
  }
}

/// The voxels of `brick` that are in `cells` become `valueAt(Coord cell, Value old)`.
template <class ValueAt>
BrickRef repainted(const Slot<Brick>& brick, const Samples& cells, ValueAt&& valueAt) {
  BrickBuilder builder;
  brick.mask().forEach([&](int index) {
    const Slot<Leaf> own = brick[index];
    const Mask changed = own.mask() & cells.leaf(index);
    if (changed.none()) return builder.add(index, own);
    LeafBuilder voxels;
    own.copyTo(voxels, own.mask() & ~changed);
    changed.forEach([&](int cell) {
      voxels.set(cell, valueAt(slotCoord(index) * 8 + slotCoord(cell), own.value(cell)));
    });
    builder.add(index, voxels.build());
  });
  return builder.build();
}

RegionRef withBricks(const Region& region, const Mask& slots,
                     const std::function<BrickRef(int)>& make) {
  RegionBuilder builder;
  (region.mask() & ~slots).forEach([&](int slot) { builder.add(slot, region.slot(slot)); });
  addChildren(builder, region.mask() & slots, make);
  return withSurface(builder.build(), region.surface());
}

struct Beside {
  /// Sets `beside` to the cells that are next to one of `cells`.
  void find(Neighbours neighbours) {
    beside = cells;
    if (neighbours == Neighbours::kAll) return beside.grow();
    Box{{}, {0, kBrickSide - 1, kBrickSide - 1}}.forEach([&](Coord at) {
      const auto [unused, y, z] = at;
      beside.row(y, z) = cells.row(y, z) << 1 | cells.row(y, z) >> 1 | cells.row(y - 1, z) |
                         cells.row(y + 1, z) | cells.row(y, z - 1) | cells.row(y, z + 1);
    });
  }

  Samples cells;
  Samples beside;
};

/// Calls `make` for the bricks that may have visible voxels, and puts what it gives in
/// their place; the other bricks stay if `keepsHidden`.
Tree mapVisible(
    const Tree& tree, Neighbours neighbours, bool keepsHidden,
    const std::function<BrickRef(const Slot<Brick>&, Coord corner, const Samples& visible)>& make) {
  Tree result(tree.info());
  for (const auto& entry : tree.regions()) {
    const Neighbourhood<Region> regions = regionsAround(tree, entry.first);
    const SurfaceAround surface(tree, entry.first);
    const Mask slots = bricksNearPoints(surface) |
                       touchingAny([&](Coord at) { return ~regions.at(at).tileMask(); });
    result.setRegion(entry.first,
                     withBricks(*entry.second, keepsHidden ? slots : kFullMask, [&](int slot) {
                       if (!slots.test(slot)) return BrickRef();
                       auto& air = threadScratch<Beside>();
                       air.cells.load(regions.around(slot));
                       air.cells.assign([&](int y, int z) { return ~air.cells.row(y, z); });
                       air.find(neighbours);
                       markCellsWithPoints(surface, slot, air.beside);
                       return make(entry.second->slot(slot),
                                   (entry.first * 8 + slotCoord(slot)) << kBrickShift, air.beside);
                     }));
  }
  return result;
}

/// The 27 steps, the shortest first.
const std::vector<Coord>& stepsByLength() {
  static const std::vector<Coord> steps = [] {
    std::vector<Coord> all;
    Box::cube(Coord::all(-1), 3).forEach([&](Coord step) { all.push_back(step); });
    std::ranges::stable_sort(all, {}, [](Coord step) { return glm::length(toVec3(step)); });
    return all;
  }();
  return steps;
}

}  // namespace

RegionRef overlay(const Region& under, const Slot<Region>& over, ChannelSet channels) {
  return withSurface(overlaySlot(Slot(&under), over, channels.words()), under.surface());
}

Stream paint(std::vector<Stream> operands) {
  ChannelSet channels = operands.empty() ? ChannelSet{} : operands[0]->info().channels;
  TreeInfo info = alignOperands(operands, true);
  Stream result = std::move(operands[0]);
  for (Stream& operand : std::span(operands).subspan(1)) {
    ChannelSet taken{Channel::kColor};
    if (operand->info().channels.has(Channel::kMaterial)) taken.add(Channel::kMaterial);
    info.channels = channels = channels | taken;
    result =
        mapWindows(std::move(result), std::move(operand), info,
                   [taken](const Tree& under, const Tree& over, Coord key) {
                     const Region* own = under.region(key).node();
                     return own != nullptr ? overlay(*own, over.region(key), taken) : RegionRef();
                   });
  }
  return result;
}

RegionRef paintCut(const Region& result, SetOperation operation, const Neighbourhood<Region>& first,
                   const Neighbourhood<Region>& cutter, const SurfaceAround& cutterSurface) {
  const bool subtracts = operation == SetOperation::kSubtract;
  const Mask slots =
      bricksNearPoints(cutterSurface) | touchingAny([&](Coord at) {
        return first.at(at).mask() & (subtracts ? cutter.at(at).mask() : ~cutter.at(at).tileMask());
      });
  return withBricks(result, slots, [&](int slot) {
    const Neighbourhood<Brick> tool = cutter.around(slot);
    Beside& removed = threadScratch<Beside>();
    removed.cells.load(first.around(slot));
    removed.beside.load(tool);
    removed.cells.assign([&](int y, int z) {
      const Samples::Row inTool = removed.beside.row(y, z);
      return removed.cells.row(y, z) & (subtracts ? inTool : ~inTool);
    });
    removed.find(Neighbours::kFaces);
    markCellsWithPoints(cutterSurface, slot, removed.beside);
    return repainted(result.slot(slot), removed.beside, [&](Coord cell, const Value& old) {
      for (const Coord step : stepsByLength()) {
        const Slot<Leaf> leaf = tool.inner((cell + step) >> kLeafShift);
        if (!leaf.mask().test(slotIndex(cell + step))) continue;
        Value value = leaf.value(slotIndex(cell + step));
        if (subtracts) {
          value.words[Value::kNormalWord] = reversedNormal(value.words[Value::kNormalWord]);
        }
        if (value.words[Value::kVertexWord] != 0) value.setVertex(toVec3(step) + value.vertex());
        return value;
      }
      return old;
    });
  });
}

Tree skinOf(const Tree& tree) {
  return withoutSurface(mapVisible(tree, Neighbours::kFaces, false,
                                   [](const Slot<Brick>& brick, Coord /*corner*/,
                                      const Samples& visible) { return visible.select(brick); }));
}

Tree dress(const Tree& tree, const Dressing& dressing) {
  const Neighbours neighbours =
      tree.info().channels.has(Channel::kSurface) ? Neighbours::kAll : Neighbours::kFaces;
  return mapVisible(
      tree, neighbours, true, [&](const Slot<Brick>& brick, Coord corner, const Samples& visible) {
        const Backtrace backtrace = dressing.makeBacktrace();
        ReadAccessor donors(dressing.donors);
        return repainted(brick, visible, [&](Coord cell, const Value& old) {
          const std::optional<Coord> donor = nearestVoxel(
              backtrace(toVec3(corner + cell) + 0.5), [&](Coord at) { return donors.leafOf(at); });
          return donor ? dressing.adapt(donors.leafOf(*donor).value(slotIndex(*donor)), *donor,
                                        corner + cell)
                       : old;
        });
      });
}

Value commonValueOf(const Tree& tree) {
  // Exact if one value has most of the voxels (Boyer and Moore 1991); else it is one of them.
  Value leader;
  std::uint64_t lead = 0;
  for (const auto& entry : tree.regions()) {
    forEachValue(*entry.second, [&](const Value& value, std::uint64_t voxels) {
      if (value == leader) {
        lead += voxels;
      } else if (voxels > lead) {
        leader = value;
        lead = voxels - lead;
      } else {
        lead -= voxels;
      }
    });
  }
  return leader;
}

}  // namespace voxpipe
