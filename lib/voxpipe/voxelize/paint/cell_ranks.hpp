#pragma once

#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {

/// Numbers the set cells of a brick, row by row.
class CellRanks {
 public:
  /// `cells` must stay as they are while it is used.
  void number(const BrickRows& cells) {
    cells_ = &cells;
    std::uint32_t count = 0;
    for (int row = 0; row < BrickRows::kCount; ++row) {
      starts_[row] = count;
      count += static_cast<std::uint32_t>(std::popcount(cells.rows[row]));
    }
    count_ = count;
  }

  std::uint32_t count() const { return count_; }
  const BrickRows& cells() const { return *cells_; }

  /// How many are set before it.
  std::uint32_t operator()(BrickCell cell) const {
    return starts_[cell >> 6] + std::popcount(cells_->rows[cell >> 6] << 1 << (63 - (cell & 63)));
  }

 private:
  const BrickRows* cells_ = nullptr;
  std::array<std::uint32_t, BrickRows::kCount> starts_{};
  std::uint32_t count_ = 0;
};

}  // namespace voxpipe
