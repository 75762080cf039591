#pragma once

#include "voxpipe/tree/surface.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// Where a triangle crosses an edge between samples.
struct Hit {
  EdgePoint point;
  /// Whether the edge goes in through the triangle's front.
  bool enters;
  /// Whether the triangle is part of no solid's wall.
  bool isSheet;
  bool isCap = false;
};

/// Appends the hits on the edges within `samples`. The triangle is relative to the brick's corner.
/// It is exact, and breaks ties as WindingSweep does: a sample counts as moved a little toward +x,
/// far less toward +y, and less again toward +z.
void addHits(const Triangle& triangle, std::uint32_t normal, bool isSheet, const Box& samples,
             std::vector<Hit>& hits);

}  // namespace voxpipe
