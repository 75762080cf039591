#pragma once

#include "voxpipe/voxelize/paint/cell_ranks.hpp"
#include "voxpipe/voxelize/paint/model.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {

/// For --filter average: adds the colours of the triangle's part in each cell, by area, to `means`,
/// which go by rank.
void addCoverage(const BrickTriangles& brick, std::uint32_t triangle,
                 std::span<const BrickCell> cells, const CellRanks& ranks,
                 std::span<ColorMean> means);

}  // namespace voxpipe
