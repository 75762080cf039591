#include "voxpipe/tree/bulk.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

using ValueChange = std::function<Value(const Value&)>;

void addChanged(LeafBuilder& builder, const Leaf& leaf, const ValueChange& change) {
  builder.fill(leaf.mask(), change(leaf.common()));
  if (leaf.storedCount() == 1) return builder.fill(leaf.exceptions(), change(leaf.exception(0)));
  int rank = 0;
  leaf.exceptions().forEach([&](int index) { builder.set(index, change(leaf.exception(rank++))); });
}

BrickRef mapValues(const Brick& brick, const ValueChange& change) {
  BrickBuilder builder;
  if (brick.tiles()) addChanged(builder.tiles(), *brick.tiles(), change);
  brick.forEachChild([&](int index, const Leaf& leaf) {
    LeafBuilder voxels;
    addChanged(voxels, leaf, change);
    const LeafRef changed = voxels.build();
    builder.add(index, *changed == leaf ? LeafRef(&leaf) : changed);
  });
  return builder.build();
}

}  // namespace

void addChildren(RegionBuilder& builder, const Mask& slots,
                 const std::function<BrickRef(int)>& makeChild) {
  std::vector<int> indices;
  slots.forEach([&](int index) { indices.push_back(index); });
  std::vector<BrickRef> bricks(indices.size());
  parallelFor(indices.size(), [&](std::size_t i) { bricks[i] = makeChild(indices[i]); });
  VOXPIPE_ASSERT(std::ranges::all_of(
      bricks, [](const BrickRef& brick) { return !brick || brick->mask().any(); }));
  for (std::size_t i = 0; i < indices.size(); ++i) builder.add(indices[i], std::move(bricks[i]));
}

RegionRef mapValues(const Region& region, const ValueChange& change) {
  RegionBuilder builder;
  if (region.tiles()) addChanged(builder.tiles(), *region.tiles(), change);
  addChildren(builder, region.childMask(),
              [&](int index) { return mapValues(*region.child(index), change); });
  return withSurface(builder.build(), region.surface());
}

}  // namespace voxpipe
