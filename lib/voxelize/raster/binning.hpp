#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// Replaces `keys` by those in `within` of the cubes of 1 << shift cells that come within 5/8 of a
/// cell of the triangle. It may list a few more, and takes time by what it lists.
void listBlocks(const Triangle& triangle, int shift, const Box& within, std::vector<Coord>& keys);

/// As listBlocks for the columns of such cubes along x; every key has x = 0.
void listColumns(const Triangle& triangle, int shift, const Box& within, std::vector<Coord>& keys);

}  // namespace voxpipe
