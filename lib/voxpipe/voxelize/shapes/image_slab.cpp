#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/tree/bulk.hpp"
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

  template <class Node>
  Ref<Node> make(Coord key) const {
    if constexpr (std::is_same_v<Node, Leaf>) {
      return makeLeaf(key);
    } else {
      throwIfCancelled();
      BranchBuilder<Node> builder;
      makeEach<typename Node::Child>(Box::cube(key * 8, 8), [&](Coord inner, const auto& child) {
        builder.add(slotIndex(inner), child);
      });
      return builder.build();
    }
  }

  /// Calls `take(key, node)` for the slab's nodes among `keys`.
  template <class Node, class Take>
  void makeEach(Box keys, const Take& take) const {
    const Box all{cells.min >> kShiftOf<Node>, cells.max >> kShiftOf<Node>};
    keys = keys & all;
    Box{keys.min, {keys.max.x, keys.max.y, keys.min.z}}.forEach([&](Coord key) {
      for (Ref<Node> node; key.z <= keys.max.z; ++key.z) {
        // The nodes between the front and the back are all one.
        if (!node || key.z == all.min.z + 1 || key.z == all.max.z) node = make<Node>(key);
        if (!node) break;
        take(key, node);
      }
    });
  }
};

}  // namespace

Tree voxelize(const Image& image, int depth, const ShapeOptions& options) {
  if (depth < 1 || depth > kMaxSlabDepth) {
    throw Error(
        ErrorKind::kInvalidOption,
        fmt::format("a depth of {} is outside the limits of 1 to {}", depth, kMaxSlabDepth));
  }
  const Coord size{image.width, image.height, depth};
  const Vec3 sides = toVec3(size);
  requireSurfaceWithin(2 * (sides.x * sides.y + sides.y * sides.z + sides.z * sides.x),
                       options.grid, options.maxSurface);
  const Coord first = cellAt(options.grid.toGrid(options.centre) - sides / 2.0 + 0.499);
  const Slab slab{image, {first, cellAt(toVec3(first) + sides - 1.0)}, options.channels};

  Tree tree({options.grid, options.channels});
  slab.makeEach<Region>(kRegionKeys,
                        [&](Coord key, const RegionRef& region) { tree.setRegion(key, region); });
  return collect(withSurfaceIfIn(options.channels, streamOf(std::move(tree))));
}

}  // namespace voxpipe
