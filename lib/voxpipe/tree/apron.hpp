#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/tree/neighbourhood.hpp"

namespace voxpipe {

/// A brick's cells with an apron of its neighbours' cells, so that work on them has no border
/// cases. Cells count from the brick's corner.
class Apron {
 public:
  /// So that a row fits 128 bits.
  static constexpr int kWidest = 32;
  __extension__ using Row = unsigned __int128;

  /// Replaces the content; `width` is from 1 to kWidest.
  void gather(const Neighbourhood<Brick>& bricks, int width);

  /// Cell x is bit x + kWidest. Bits beyond the apron's width mean nothing.
  Row row(int y, int z) const { return rows_[(z + margin_) * side_ + y + margin_]; }

  /// The 27 cells around `cell`: bit 13 + x + 3 y + 9 z for each offset from -1 to 1.
  std::uint32_t around(Coord cell) const {
    std::uint32_t bits = 0;
    for (int i = 0; i < 9; ++i) {
      const Row cells = row(cell.y + i % 3 - 1, cell.z + i / 3 - 1) >> (cell.x + kWidest - 1);
      bits |= (static_cast<std::uint32_t>(cells) & 7) << 3 * i;
    }
    return bits;
  }

 private:
  int margin_ = 0;  // The width, rounded up to whole leaves.
  int side_ = 0;
  std::vector<Row> rows_;
};

/// The outermost layer of a brick's cells in `direction`. The bits of a word run along the lower of
/// the other two axes, and the words along the higher.
std::array<std::uint64_t, kBrickSide> outerLayer(const Slot<Brick>& brick, int direction);

}  // namespace voxpipe
