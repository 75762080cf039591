#include "voxpipe/voxel_io/common/recolor.hpp"

#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

/// Bayer's matrix in three dimensions: any 4 x 4 square across an axis has each rank from 0 to 15
/// once, and the lower half is a chequerboard.
constexpr int rankOf(Coord cell) {
  const Coord low = cell & 1;
  const Coord high = (cell >> 1) & 1;
  return (low.x ^ low.y ^ low.z) << 3 | (low.y ^ high.x ^ high.z) << 2 | (low.z ^ high.y) << 1 |
         (high.x ^ high.y);
}

/// For each number of sixteenths, the cells of a leaf that make up that share.
constexpr std::array<Mask, 17> kShares = [] {
  std::array<Mask, 17> shares;
  for (int index = 0; index < kSlotCount; ++index) {
    for (int share = rankOf(slotCoord(index)) + 1; share <= 16; ++share) shares[share].set(index);
  }
  return shares;
}();

Value recolored(Value value, Color color) {
  value.setColor({color.r, color.g, color.b, value.color().a});
  return value;
}

LeafRef dithered(const Leaf& leaf, const Palette& palette) {
  const std::vector<Color>& colors = palette.colors();
  LeafBuilder builder;
  Color last = leaf.common().color();
  Palette::Mixture mixture = palette.mixtureFor(last);
  builder.fill(leaf.mask(), recolored(leaf.common(), colors[mixture.first]));
  builder.fill(leaf.mask() & kShares[mixture.sixteenths],
               recolored(leaf.common(), colors[mixture.second]));
  int rank = 0;
  leaf.exceptions().forEach([&](int index) {
    const Value value = leaf.exception(rank++);
    if (std::exchange(last, value.color()) != value.color()) mixture = palette.mixtureFor(last);
    const bool isSecond = kShares[mixture.sixteenths].test(index);
    builder.set(index, recolored(value, colors[isSecond ? mixture.second : mixture.first]));
  });
  return builder.build();
}

/// The pattern repeats within a leaf, so the tiles of the common value become one shared node.
template <class Child>
Ref<Branch<Child>> dithered(const Branch<Child>& node, const Palette& palette) {
  const Mask alike = node.tiles() ? node.tileMask() & ~node.tiles()->exceptions() : Mask{};
  const Ref<Child> shared =
      alike.any() ? dithered(*Child::filled(node.tiles()->common()), palette) : Ref<Child>();
  BranchBuilder<Branch<Child>> builder;
  addChildren(builder, node.mask(), [&](int index) {
    return alike.test(index) ? shared : dithered(*node.slot(index).share(), palette);
  });
  return builder.build();
}

}  // namespace

RegionRef withPalette(const Region& region, const Palette& palette, bool dither) {
  if (dither) return withSurface(dithered(region, palette), region.surface());
  return mapValues(region, [&](const Value& value) {
    return recolored(value, palette.colors()[palette.nearest(value.color())]);
  });
}

Tree withPalette(const Tree& tree, const Palette& palette, bool dither) {
  Tree result(tree.info());
  for (const auto& [key, region] : tree.regions()) {
    result.setRegion(key, withPalette(*region, palette, dither));
  }
  return result;
}

}  // namespace voxpipe
