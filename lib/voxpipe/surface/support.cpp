#include "voxpipe/surface/support.hpp"

#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {

BrickRef withSupport(const Neighbourhood<Brick>& voxels, const Lattice& lattice,
                     const Value& value) {
  struct Scratch {
    Samples near;
    Samples added;
  };
  auto& [near, added] = threadScratch<Scratch>();
  near.load(voxels);
  near.grow();
  added.clear();
  for (const EdgePoint point : lattice.points) {
    if (!near.test(point.nearCell())) added.set(point.nearCell());
  }
  BrickBuilder builder;
  for (int index = 0; index < kSlotCount; ++index) {
    const Slot<Leaf> own = voxels.centre()[index];
    if (const Mask more = added.leaf(index); more.any()) {
      LeafBuilder leaf;
      own.copyTo(leaf, own.mask());
      leaf.fill(more, value);
      builder.add(index, leaf.build());
    } else {
      builder.add(index, own);
    }
  }
  return builder.build();
}

Stream withSupport(Stream input, const Value& value) {
  TreeInfo info = input->info();
  return mapWindow(
      std::move(input), std::move(info), kAdjacentRegions, [value](const Tree& window, Coord key) {
        const SurfaceAround surface(window, key);
        const Neighbourhood<Region> regions = regionsAround(window, key);
        const Slot<Region>& own = regions.centre();
        const Mask slots = bricksNearPoints(surface) & ~own.tileMask();
        RegionBuilder builder;
        (own.mask() & ~slots).forEach([&](int slot) { builder.add(slot, own[slot]); });
        addChildren(builder, slots, [&](int slot) {
          auto& lattice = threadScratch<Lattice>();
          lattice.load(surface, slot, 1);
          return withSupport(regions.around(slot), lattice, value);
        });
        return withSurface(builder.build(), own.isEmpty() ? nullptr : own.node()->surface());
      });
}

void markCellsWithPoints(const SurfaceAround& surface, int slot, Samples& cells) {
  for (const Coord back : {Coord{}, Coord::along(0), Coord::along(1), Coord::along(2)}) {
    for (const EdgePoint point : surface.points(slotCoord(slot) - back)) {
      const Coord cell = point.nearCell() - (back << kBrickShift);
      if (kBrickSamples.contains(cell)) cells.set(cell);
    }
  }
}

Mask bricksNearPoints(const SurfaceAround& surface) {
  Mask slots;
  for (int slot = 0; slot < kSlotCount; ++slot) {
    for (const Coord back : {Coord{}, Coord::along(0), Coord::along(1), Coord::along(2)}) {
      if (!surface.points(slotCoord(slot) - back).empty()) slots.set(slot);
    }
  }
  return slots;
}

}  // namespace voxpipe
