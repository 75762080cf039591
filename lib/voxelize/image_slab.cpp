#include <fmt/core.h>

#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe {
namespace {

struct Slab {
  const Image& image;
  Box cells;
  ChannelSet channels;

  std::optional<Color> colorAt(Coord cell) const {
    if (!cells.contains(cell)) return std::nullopt;
    const Color pixel = image.at(cell.x - cells.min.x, cells.max.y - cell.y);
    return pixel.a >= 128 ? std::optional(pixel) : std::nullopt;
  }

  LeafRef makeLeaf(Coord key) const {
    const bool hasSurfaceValues = channels.has(Channel::kNormal) || channels.has(Channel::kVertex);
    LeafBuilder builder;
    (Box::cube(key << kLeafShift, 8) & cells).forEach([&](Coord cell) {
      const std::optional<Color> color = colorAt(cell);
      if (!color) return;
      Value value = Value::of(*color);
      Vec3 outward(0);
      for (int direction = 0; hasSurfaceValues && direction < kDirectionCount; ++direction) {
        if (!colorAt(cell + stepOf(direction))) outward += toVec3(stepOf(direction));
      }
      if (hasSurfaceValues) {
        value.setVertex(outward);
        // A slab one voxel thick faces the viewer.
        value.setNormal(cells.min.z == cells.max.z ? Vec3(0, 0, 1) : outward);
      }
      builder.set(slotIndex(cell), value.restrictedTo(channels));
    });
    return builder.build();
  }
};

}  // namespace

Tree voxelize(const Image& image, int depth, const ShapeOptions& options) {
  if (depth < 1 || depth > kMaxSlabDepth) {
    throw Error(
        fmt::format("a depth of {} is outside the limits of 1 to {}", depth, kMaxSlabDepth));
  }
  const Coord size{image.width, image.height, depth};
  const Vec3 low = options.grid.toGrid(options.centre) - toVec3(size) / 2.0;
  const Slab slab{
      image, {cellAt(low + 0.499), cellAt(low + toVec3(size) - 0.501)}, options.channels};

  Tree tree({options.grid, options.channels});
  const Box keys{slab.cells.min >> kLeafShift, slab.cells.max >> kLeafShift};
  Box{keys.min, {keys.max.x, keys.max.y, keys.min.z}}.forEach([&](Coord key) {
    LeafRef leaf;
    for (; key.z <= keys.max.z; ++key.z) {
      // The leaves between the front and the back are all one.
      if (key.z <= keys.min.z + 1 || key.z == keys.max.z) leaf = slab.makeLeaf(key);
      if (!leaf) break;
      tree.setLeaf(key, leaf);
    }
  });
  return tree;
}

}  // namespace voxpipe
