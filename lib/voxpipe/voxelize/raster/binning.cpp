#include "voxpipe/voxelize/raster/binning.hpp"

#include <cmath>

#include "voxpipe/geometry/convex_polygon.hpp"

namespace voxpipe {
namespace {

/// Cuts the polygon into slabs along `axis`, and those along the next lower, down to `lastAxis`.
void addBlocks(const ConvexPolygon& polygon, int axis, int lastAxis, double side, const Box& within,
               Coord key, std::vector<Coord>& keys, double margin) {
  const auto [low, high] = polygon.range(axis);
  const auto blockAt = [&](double at) { return static_cast<std::int32_t>(std::floor(at / side)); };
  const std::int32_t last = std::min(within.max[axis], blockAt(high + margin));
  for (key[axis] = std::max(within.min[axis], blockAt(low - margin)); key[axis] <= last;
       ++key[axis]) {
    if (axis == lastAxis) {
      keys.push_back(key);
      continue;
    }
    const ConvexPolygon slab =
        polygon.between(axis, key[axis] * side - margin, (key[axis] + 1) * side + margin);
    if (!slab.empty()) addBlocks(slab, axis - 1, lastAxis, side, within, key, keys, margin);
  }
}

void list(const Triangle& triangle, const Box& blocks, int lastAxis, int shift, const Box& within,
          std::vector<Coord>& keys, double margin) {
  keys.clear();
  const Box candidates = blocks & within;
  const Coord span = blocks.max - blocks.min;
  if (std::max({span.x, span.y, span.z}) <= 1) {
    candidates.forEach([&](Coord key) { keys.push_back(key); });
  } else if (!candidates.empty()) {
    const ConvexPolygon polygon(toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2]));
    addBlocks(polygon, 2, lastAxis, 1 << shift, candidates, {}, keys, margin);
  }
}

}  // namespace

void listBlocks(const Triangle& triangle, int shift, const Box& within, std::vector<Coord>& keys,
                double margin) {
  list(triangle, blocksAround(triangle, shift, margin), 0, shift, within, keys, margin);
}

void listColumns(const Triangle& triangle, int shift, const Box& within, std::vector<Coord>& keys) {
  Box blocks = blocksAround(triangle, shift, kBinningMargin);
  blocks.min.x = blocks.max.x = 0;
  list(triangle, blocks, 1, shift, within, keys, kBinningMargin);
}

}  // namespace voxpipe
