// Each region becomes one octant of its parent, with only its neighbours in the window; the octants
// are then joined, which holds an eighth as much.

#include "voxpipe/core/error.hpp"
#include "voxpipe/ops/lod_leaf.hpp"
#include "voxpipe/ops/thin_parts.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

struct Reducer {
  LodOptions options;
  ChannelSet channels;

  /// The halved slots whose eight children are tiles that can simply become one, and its value.
  template <class Node>
  std::pair<Mask, const Value*> plainTiles(const Neighbourhood<Node>& nodes) const {
    const Slot<Node>& own = nodes.centre();
    const Value* value = own.tileMask().any() ? own.soleValue() : nullptr;
    if (value == nullptr) return {};
    // At the surface, values may come from the neighbours, and vertices move.
    const bool needsCover =
        channels.has(Channel::kVertex) || (options.keep != LodOptions::kAny && !channels.empty());
    if (!needsCover) return {halved(own.tileMask(), 8), value};
    return {halved(enclosedBits(
                       [&](Coord offset) -> const Mask& { return nodes.at(offset).tileMask(); }),
                   8),
            value};
  }

  /// Adds the centre brick's parents to the octant of `builder` that starts at slot `to`.
  void addOctant(const Neighbourhood<Brick>& bricks, Coord to, BrickBuilder& builder) const {
    const Slot<Brick>& brick = bricks.centre();
    const auto [tiles, tileValue] = plainTiles(bricks);
    if (tiles.any()) builder.tiles().fill(shifted(tiles, to), *tileValue);
    (halved(brick.mask(), 1) & ~tiles).forEach([&](int index) {
      LeafBuilder parents;
      for (int corner = 0; corner < 8; ++corner) {
        const Coord place = slotCoord(index) * 2 + cornerOffset(corner);
        if (brick.mask().test(slotIndex(place))) {
          addParents(bricks, place, options, channels, cornerOffset(corner) * 4, parents);
        }
      }
      builder.add(slotIndex(slotCoord(index) + to), parents.build());
    });
  }

  /// The parent region with only this region's octant in it.
  RegionRef operator()(const Tree& window, Coord key) const {
    const Neighbourhood<Region> regions = regionsAround(window, key);
    const Slot<Region>& region = regions.centre();
    const Coord to = (key & 1) * 4;
    const auto [tiles, tileValue] = plainTiles(regions);
    RegionBuilder builder;
    if (tiles.any()) builder.tiles().fill(shifted(tiles, to), *tileValue);
    addChildren(builder, shifted(halved(region.mask(), 1) & ~tiles, to), [&](int index) {
      BrickBuilder parent;
      for (int corner = 0; corner < 8; ++corner) {
        const int child = slotIndex((slotCoord(index) - to) * 2 + cornerOffset(corner));
        if (region.mask().test(child)) {
          addOctant(regions.around(child), cornerOffset(corner) * 4, parent);
        }
      }
      return parent.build();
    });
    return builder.build();
  }
};

class JoinedOctants final : public RegionStream {
 public:
  explicit JoinedOctants(Stream octants)
      : RegionStream(octants->info()), octants_(std::move(octants)) {}

  std::optional<PlacedRegion> next() override {
    while (parents_.empty() || lastRead_ < parents_.begin()->first * 2 + Coord::all(1)) {
      std::optional<PlacedRegion> octant = octants_->next();
      if (!octant) break;
      lastRead_ = octant->key;
      parents_[octant->key >> 1].push_back(std::move(octant->region));
    }
    if (parents_.empty()) return std::nullopt;

    const auto parent = parents_.extract(parents_.begin());
    RegionBuilder builder;
    for (const RegionRef& octant : parent.mapped()) {
      Slot(octant.get()).copyTo(builder.tiles(), kFullMask);
      octant->forEachChild(
          [&](int index, const Brick& brick) { builder.addProper(index, BrickRef(&brick)); });
    }
    return PlacedRegion{parent.key(), builder.build()};
  }

 private:
  Stream octants_;
  Coord lastRead_;
  std::map<Coord, std::vector<RegionRef>> parents_;
};

}  // namespace

Stream lod(Stream input, const LodOptions& options) {
  input = withoutSurface(std::move(input));
  TreeInfo info = input->info();
  info.grid.size *= 2;
  if (!info.grid.isValid()) throw Error(ErrorKind::kLimit, "the cells are too large to double");
  if (options.enclose) info.channels.add(Channel::kVertex);
  // Without values, nothing depends on what is visible.
  const Reach reach = info.channels.empty() ? Reach{{{}, {}}} : kAdjacentBricks;
  const Reducer reducer{options, info.channels};
  Stream result =
      std::make_unique<JoinedOctants>(mapWindow(std::move(input), std::move(info), reach, reducer));
  return options.enclose ? warningOfThinParts(std::move(result), options.warn) : std::move(result);
}

}  // namespace voxpipe
