#pragma once

#include <array>
#include <cstdint>

#include "voxpipe/tree/branch.hpp"

namespace voxpipe {

inline constexpr int kBrickSide = 1 << kBrickShift;

/// A brick's cells as dense bits: one word for each row along x. z varies fastest, so that eight
/// consecutive rows line up with the eight words of a leaf's mask.
struct alignas(64) BrickRows {
  static constexpr int kCount = kBrickSide * kBrickSide;
  static constexpr int indexOf(int y, int z) { return y * kBrickSide + z; }

  /// One vector longer than it needs to be, so that kernels may run past the last row.
  std::array<std::uint64_t, kCount + 8> rows{};

  std::uint64_t& row(int y, int z) { return rows[indexOf(y, z)]; }
  std::uint64_t row(int y, int z) const { return rows[indexOf(y, z)]; }
  bool test(Coord cell) const { return (row(cell.y, cell.z) >> cell.x & 1) != 0; }
  void clear() { rows.fill(0); }

  /// Replaces the rows by the voxels of `brick`.
  void load(const Slot<Brick>& brick);
};

/// A brick's cells as dense bits, leaf by leaf.
struct alignas(64) LeafMasks {
  std::array<Mask, kSlotCount> masks;
  Mask occupied;
  Mask full;

  void load(const BrickRows& rows);

  /// The brick whose voxels are these bits, all with one value; null if there are none.
  BrickRef toBrick(const Value& value) const;
};

}  // namespace voxpipe
