#pragma once

#include <map>

#include "voxpipe/tree/brick_rows.hpp"

namespace voxpipe {

inline constexpr std::uint64_t kFullRow = ~std::uint64_t{0};

/// A set of cells, by columns of bricks along x. Memory follows its surface.
struct BrickVolume {
  /// Bricks by their x key, both ends included.
  struct Run {
    std::int32_t first;
    std::int32_t last;
  };

  struct Column {
    std::map<std::int32_t, BrickRef> bricks;  // Null for one that is listed, but empty.
    std::vector<Run> full;                    // In order, and apart from the listed bricks.

    bool isFullAt(std::int32_t x) const;
  };

  static Coord columnOf(Coord brick) { return {0, brick.y, brick.z}; }
  static BrickRef pack(const BrickRows& rows);

  /// Empty where there is none.
  const Column& column(Coord brick) const;
  void load(Coord brick, BrickRows& rows) const;
  void list(Coord key, BrickRef brick) { columns[columnOf(key)].bricks[key.x] = std::move(brick); }
  std::vector<Coord> listedKeys() const;
  double cellCount() const;

  std::map<Coord, Column> columns;
};

/// The cells with a cell of the volume `low` to `high` cells away from them on every axis, where
/// -64 <= low <= 0 <= high <= 64. The volume has no full runs.
BrickVolume dilated(BrickVolume volume, int low, int high);

/// The cells for which all of those cells are in the volume.
BrickVolume eroded(BrickVolume volume, int low, int high);

}  // namespace voxpipe
