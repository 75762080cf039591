#include "voxpipe/tree/brick_rows.hpp"

#include <algorithm>

namespace voxpipe {
namespace {

template <int Distance>
void swapBlocks(std::array<Mask, 8>& masks, std::uint64_t lowBlocks) {
  for (int i = 0; i < 8; ++i) {
    if ((i & Distance) != 0) continue;
    for (int z = 0; z < 8; ++z) {
      std::uint64_t& low = masks[i].words[z];
      std::uint64_t& high = masks[i + Distance].words[z];
      const std::uint64_t change = (low >> 8 * Distance ^ high) & lowBlocks;
      low ^= change << 8 * Distance;
      high ^= change;
    }
  }
}

/// In every word position, byte j of mask i trades places with byte i of mask j. That turns eight
/// rows into eight leaves, and back.
void transposeBytes(std::array<Mask, 8>& masks) {
  swapBlocks<4>(masks, 0x00000000ffffffff);
  swapBlocks<2>(masks, 0x0000ffff0000ffff);
  swapBlocks<1>(masks, 0x00ff00ff00ff00ff);
}

}  // namespace

std::array<Mask, 8> BrickRows::leafMasks(int y, int z) const {
  std::array<Mask, 8> masks;
  for (int i = 0; i < 8; ++i) std::copy_n(&rows[indexOf(8 * y + i, 8 * z)], 8, &masks[i].words[0]);
  transposeBytes(masks);
  return masks;
}

void BrickRows::load(const Slot<Brick>& brick) {
  for (int z = 0; z < 8; ++z) {
    for (int y = 0; y < 8; ++y) {
      std::array<Mask, 8> masks;
      for (int x = 0; x < 8; ++x) masks[x] = brick[slotIndex({x, y, z})].mask();
      transposeBytes(masks);
      for (int i = 0; i < 8; ++i) std::copy_n(&masks[i].words[0], 8, &row(8 * y + i, 8 * z));
    }
  }
}

BrickRef BrickRows::toBrick(const Value& value) const {
  BrickBuilder builder;
  Mask tiles;
  for (int z = 0; z < 8; ++z) {
    for (int y = 0; y < 8; ++y) {
      const std::array<Mask, 8> masks = leafMasks(y, z);
      for (int x = 0; x < 8; ++x) {
        if (masks[x].isFull()) {
          tiles.set(slotIndex({x, y, z}));
        } else if (masks[x].any()) {
          builder.addProper(slotIndex({x, y, z}), Leaf::uniform(masks[x], value));
        }
      }
    }
  }
  builder.tiles().fill(tiles, value);
  return builder.build();
}

}  // namespace voxpipe
