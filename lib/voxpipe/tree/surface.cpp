#include "voxpipe/tree/surface.hpp"

#include <algorithm>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/mask_ops.hpp"

namespace voxpipe {
namespace {

constexpr int indexOf(Coord offset) { return 13 + offset.x + 3 * offset.y + 9 * offset.z; }

/// For each of the centre's slots, `maskAt` of the slot at `corner` of the group that it starts.
template <class MaskAt>
Mask atCorner(int corner, MaskAt&& maskAt) {
  std::array<const Mask*, 8> masks{};
  for (int i = 0; i < 8; ++i) masks[i] = &maskAt(cornerOffset(i));
  return cutOut(masks, cornerOffset(corner));
}

}  // namespace

bool isSameSurface(const SurfaceRef& a, const SurfaceRef& b) {
  const auto same = [](const auto& x, const auto& y) { return x == y || (x && y && *x == *y); };
  if (!a || !b) return a == b;
  return same(a->inside, b->inside) && a->crossed == b->crossed &&
         std::ranges::equal(a->points, b->points, same);
}

std::uint32_t packNormal(const Vec3& direction) {
  Value value;
  value.setNormal(direction);
  return value.words[Value::kNormalWord];
}

PointsRef share(EdgePoints points) {
  if (points.empty()) return nullptr;
  points.shrink_to_fit();
  return std::make_shared<const EdgePoints>(std::move(points));
}

SurfaceRef makeSurface(const Mask& tiles, const Mask& slots,
                       const std::function<BrickSurface(int)>& makeBrick) {
  std::vector<int> indices;
  slots.forEach([&](int index) { indices.push_back(index); });
  std::vector<BrickSurface> bricks(indices.size());
  parallelFor(indices.size(), [&](std::size_t i) { bricks[i] = makeBrick(indices[i]); });

  RegionSurface surface;
  RegionBuilder inside;
  inside.tiles().fill(tiles & ~slots, {});
  for (std::size_t i = 0; i < indices.size(); ++i) {
    inside.add(indices[i], std::move(bricks[i].inside));
    if (!bricks[i].points) continue;
    surface.crossed.set(indices[i]);
    surface.points.push_back(std::move(bricks[i].points));
  }
  surface.inside = inside.build();
  if (!surface.inside && surface.points.empty()) return nullptr;
  return std::make_shared<const RegionSurface>(std::move(surface));
}

RegionRef withSurface(RegionRef region, SurfaceRef surface) {
  if (!surface && (!region || region->mask().none())) return {};
  if (!region || region->surface() != surface) region.edit().setSurface(std::move(surface));
  return region;
}

const RegionSurface* surfaceAt(const Tree& tree, Coord regionKey) {
  const Region* region = tree.region(regionKey).node();
  return region != nullptr ? region->surface().get() : nullptr;
}

Stream withoutSurface(Stream input) {
  TreeInfo info = input->info();
  if (!info.channels.has(Channel::kSurface)) return input;
  info.channels.remove(Channel::kSurface);
  return mapRegions(std::move(input), std::move(info),
                    [](const PlacedRegion& placed) { return withSurface(placed.region, nullptr); });
}

Tree withoutSurface(Tree tree) {
  if (!tree.info().channels.has(Channel::kSurface)) return tree;
  return collect(withoutSurface(streamOf(std::move(tree))));
}

SurfaceAround::SurfaceAround(const Tree& tree, Coord key)
    : inside_([&](Coord offset) {
        return insideOf(surfaces_[indexOf(offset)] = surfaceAt(tree, key + offset));
      }) {}

const RegionSurface* SurfaceAround::at(Coord offset) const { return surfaces_[indexOf(offset)]; }

std::span<const EdgePoint> SurfaceAround::points(Coord brick) const {
  const RegionSurface* surface = at(brick >> 3);
  return surface != nullptr ? surface->pointsOf(slotIndex(brick)) : std::span<const EdgePoint>();
}

Mask SurfaceAround::bricksWithCubes() const {
  Mask slots = bricksWithMixedGroups(inside_);
  for (int corner = 0; corner < 8; ++corner) {
    slots |= atCorner(corner, [&](Coord offset) -> const Mask& {
      const RegionSurface* surface = at(offset);
      return surface != nullptr ? surface->crossed : kEmptyMask;
    });
  }
  return slots;
}

Mask bricksWithMixedGroups(const Neighbourhood<Region>& regions) {
  Mask occupied;
  Mask solid = kFullMask;
  for (int corner = 0; corner < 8; ++corner) {
    occupied |= atCorner(corner, [&](Coord at) -> const Mask& { return regions.at(at).mask(); });
    solid &= atCorner(corner, [&](Coord at) -> const Mask& { return regions.at(at).tileMask(); });
  }
  return occupied & ~solid;
}

}  // namespace voxpipe
