#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// In cells: more than the reach of colour sampling, with room for rounding.
inline constexpr double kBinningMargin = 0.625;

inline Box blocksAround(const Triangle& triangle, int shift, double margin = kBinningMargin) {
  const Box cells = cellsAround(triangle, static_cast<std::int64_t>(margin * kUnitsPerCell));
  return {cells.min >> shift, cells.max >> shift};
}

/// Replaces `keys` by those in `within` of the cubes of 1 << shift cells that come within `margin`
/// cells of the triangle. It may list a few more, and takes time by what it lists.
void listBlocks(const Triangle& triangle, int shift, const Box& within, std::vector<Coord>& keys,
                double margin = kBinningMargin);

/// As listBlocks for the columns of such cubes along x; every key has x = 0.
void listColumns(const Triangle& triangle, int shift, const Box& within, std::vector<Coord>& keys);

}  // namespace voxpipe
