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

/// The texels that a triangle may show in each cell of a brick.
class Footprints {
 public:
  Footprints(const BrickTriangles& brick, std::uint32_t triangle);

  /// May say no wrongly.
  bool showsOnly(BrickCell cell, Color color) const;

 private:
  std::optional<Color> sole_;
  /// Without an image if the footprints are not worth looking at.
  TriangleTexture texture_;
  // In texels: the place of the first cell's centre, the step along each axis, and half a
  // footprint.
  Vec2 first_{0};
  std::array<Vec2, 3> steps_{};
  Vec2 reach_{1e-3};
};

}  // namespace voxpipe
