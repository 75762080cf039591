#include "voxpipe/surface/samples.hpp"

#include "voxpipe/core/assert.hpp"

namespace voxpipe {

void Samples::setLeaf(Coord corner, const Mask& mask) {
  for (int z = 0; z < 8; ++z) {
    const std::uint64_t word = mask.words[z];
    std::uint8_t* const first = bytes() + byteOf(corner + Coord{0, 0, z});
    for (std::size_t y = 0; y < 8; ++y) first[16 * y] = static_cast<std::uint8_t>(word >> 8 * y);
  }
}

Mask Samples::leaf(int slot) const {
  VOXPIPE_ASSERT(slot >= 0 && slot < kSlotCount);
  Mask mask;
  for (int z = 0; z < 8; ++z) {
    const std::uint8_t* const first = bytes() + byteOf(slotCoord(slot) * 8 + Coord{0, 0, z});
    for (std::size_t y = 0; y < 8; ++y) mask.words[z] |= std::uint64_t{first[16 * y]} << 8 * y;
  }
  return mask;
}

void Samples::load(const Neighbourhood<Brick>& bricks) {
  load(bricks, [](const Slot<Leaf>& slot) -> const Mask& { return slot.mask(); });
}

void Samples::grow() {
  for (Row& bits : rows_) bits |= bits << 1 | bits >> 1;
  const auto spread = [&](std::size_t first, std::size_t stride) {
    Row before = 0;
    for (std::size_t i = 0; i < kSide; ++i) {
      Row& bits = rows_[first + i * stride];
      const Row own = bits;
      bits |= before | (i + 1 < kSide ? rows_[first + (i + 1) * stride] : 0);
      before = own;
    }
  };
  for (std::size_t z = 0; z < kSide; ++z) spread(z * kSide, 1);
  for (std::size_t y = 0; y < kSide; ++y) spread(y, kSide);
}

BrickRef Samples::select(const Slot<Brick>& brick) const {
  BrickBuilder builder;
  brick.mask().forEach([&](int index) {
    const Slot<Leaf> own = brick[index];
    const Mask kept = own.mask() & leaf(index);
    if (kept == own.mask()) return builder.add(index, own);
    LeafBuilder voxels;
    own.copyTo(voxels, kept);
    builder.add(index, voxels.build());
  });
  return builder.build();
}

BrickRef Samples::pack() const {
  struct Scratch {
    BrickRows rows;
    LeafMasks leaves;
  };
  auto& [rows, leaves] = threadScratch<Scratch>();
  for (int z = 0; z < kBrickSide; ++z) {
    for (int y = 0; y < kBrickSide; ++y) {
      rows.row(y, z) = static_cast<std::uint64_t>(row(y, z) >> kMargin);
    }
  }
  leaves.load(rows);
  return leaves.toBrick({});
}

}  // namespace voxpipe
