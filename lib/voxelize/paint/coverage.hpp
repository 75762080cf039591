#pragma once

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/voxelize/paint/cell_ranks.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {

/// For --filter average: adds the colours of the triangle's part in each cell, by area, to `means`,
/// which go by rank. `frame` is relative to the brick's corner.
void addCoverage(const TriangleFrame& frame, const TriangleColor& color, int leastAlpha,
                 std::span<const BrickCell> cells, const CellRanks& ranks,
                 std::span<ColorMean> means);

}  // namespace voxpipe
