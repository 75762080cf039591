#include "voxpipe/tree/brick_rows.hpp"

#include "voxpipe/tree/row_kernels.hpp"

namespace voxpipe {

void BrickRows::keepWithin(const Box& box) {
  const Box kept = box & Box::cube({}, kBrickSide);
  if (kept.empty()) return clear();
  const std::uint64_t bits = ~std::uint64_t{0} >> (kBrickSide - kept.extent(0)) << kept.min.x;
  for (int y = 0; y < kBrickSide; ++y) {
    for (int z = 0; z < kBrickSide; ++z) row(y, z) &= kept.contains({kept.min.x, y, z}) ? bits : 0;
  }
}

void BrickRows::load(const Slot<Brick>& brick) {
  std::array<const Mask*, kSlotCount> masks;
  masks.fill(&kEmptyMask);
  brick.tileMask().forEach([&](int index) { masks[index] = &kFullMask; });
  if (brick.node() != nullptr) {
    brick.node()->forEachChild([&](int index, const Leaf& leaf) { masks[index] = &leaf.mask(); });
  }
  leavesToRowsKernel(masks, *this);
}

void LeafMasks::load(const BrickRows& rows) { rowsToLeavesKernel(rows, *this); }

BrickRef LeafMasks::toBrick(const Value& value) const {
  BrickBuilder builder;
  builder.tiles().fill(full, value);
  (occupied & ~full).forEach([&](int index) {
    builder.addProper(index, Leaf::uniform(masks[index], value));
  });
  return builder.build();
}

}  // namespace voxpipe
