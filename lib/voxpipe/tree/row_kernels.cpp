// Eight rows of 64 cells hold one word of each of eight leaves: an 8 x 8 matrix of bytes, which is
// transposed. Each lane has another z.

#include "voxpipe/tree/row_kernels.hpp"

#include "voxpipe/core/simd_dispatch.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

using Matrix = std::array<Bits, 8>;

template <int Distance>
HWY_INLINE void swapBlocks(Matrix& matrix, std::uint64_t lowBlocks) {
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i) {
    if ((i & Distance) != 0) continue;
    const Bits change =
        hn::And(hn::Xor(hn::ShiftRight<8 * Distance>(matrix[i]), matrix[i + Distance]),
                hn::Set(kBits, lowBlocks));
    matrix[i] = hn::Xor(matrix[i], hn::ShiftLeft<8 * Distance>(change));
    matrix[i + Distance] = hn::Xor(matrix[i + Distance], change);
  }
}

HWY_INLINE void transpose(Matrix& matrix) {
  swapBlocks<4>(matrix, 0x00000000ffffffff);
  swapBlocks<2>(matrix, 0x0000ffff0000ffff);
  swapBlocks<1>(matrix, 0x00ff00ff00ff00ff);
}

void rowsToLeaves(const BrickRows& rows, LeafMasks& leaves) {
  leaves.occupied = leaves.full = {};
  for (int first = 0; first < kSlotCount; first += 8) {
    const Coord corner = slotCoord(first) * 8;
    std::uint64_t isOccupied = 0;
    std::uint64_t isFull = 0xff;
    for (int z = 0; z < 8; z += kLanes) {
      Matrix matrix;
      for (int i = 0; i < 8; ++i) {
        matrix[i] = hn::Load(kBits, &rows.rows[BrickRows::indexOf(corner.y + i, corner.z + z)]);
      }
      transpose(matrix);
#pragma GCC unroll 8
      for (int i = 0; i < 8; ++i) {
        hn::StoreU(matrix[i], kBits, &leaves.masks[first + i].words[z]);
        isOccupied |= std::uint64_t{!hn::AllTrue(kBits, matrix[i] == hn::Zero(kBits))} << i;
        isFull &= ~(std::uint64_t{!hn::AllTrue(kBits, hn::Not(matrix[i]) == hn::Zero(kBits))} << i);
      }
    }
    leaves.occupied.words[first / 64] |= isOccupied << first % 64;
    leaves.full.words[first / 64] |= isFull << first % 64;
  }
}

void leavesToRows(const std::array<const Mask*, kSlotCount>& masks, BrickRows& rows) {
  for (int first = 0; first < kSlotCount; first += 8) {
    const Coord corner = slotCoord(first) * 8;
    for (int z = 0; z < 8; z += kLanes) {
      Matrix matrix;
      for (int i = 0; i < 8; ++i) matrix[i] = hn::LoadU(kBits, &masks[first + i]->words[z]);
      transpose(matrix);
      for (int i = 0; i < 8; ++i) {
        hn::Store(matrix[i], kBits, &rows.row(corner.y + i, corner.z + z));
      }
    }
  }
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

void rowsToLeavesKernel(const BrickRows& rows, LeafMasks& leaves) {
  VOXPIPE_DISPATCH(rowsToLeaves)(rows, leaves);
}

void leavesToRowsKernel(const std::array<const Mask*, kSlotCount>& masks, BrickRows& rows) {
  VOXPIPE_DISPATCH(leavesToRows)(masks, rows);
}

}  // namespace voxpipe
#endif
