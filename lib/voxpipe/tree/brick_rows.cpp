#include "voxpipe/tree/brick_rows.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/tree/row_kernels.hpp"

namespace voxpipe {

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
  VOXPIPE_ASSERT((full & ~occupied).none());
  builder.tiles().fill(full, value);
  (occupied & ~full).forEach([&](int index) {
    builder.addProper(index, Leaf::uniform(masks[index], value));
  });
  return builder.build();
}

}  // namespace voxpipe
