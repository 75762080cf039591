#pragma once

#include <map>

#include "voxpipe/voxelize/column.hpp"

// A strip is a line of regions along x, named by the key of its region at x = 0.

namespace voxpipe {

inline constexpr int kColumnsInStrip = 64;

/// The triangles near each strip.
using Strips = std::map<Coord, std::vector<std::uint32_t>>;

/// The place of a brick's column in its strip.
constexpr int columnIndex(Coord brick) { return slotIndex(brick) >> 3; }

inline Box keysOf(const Box& cells, int shift) { return {cells.min >> shift, cells.max >> shift}; }

Strips findStrips(const Scene& scene);

/// The keys of the strip's bricks that may have voxels.
Box bricksOf(const Scene& scene, Coord strip);

/// The columns of a strip that meet the `wanted` bricks, by y and z, with their triangles.
std::vector<Column> columnsOf(const Scene& scene, Coord strip,
                              std::span<const std::uint32_t> triangles, const Box& wanted);

}  // namespace voxpipe
