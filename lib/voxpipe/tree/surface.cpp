#include "voxpipe/tree/surface.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/mask_ops.hpp"

namespace voxpipe {
namespace {

constexpr int indexOf(Coord offset) { return 13 + offset.x + 3 * offset.y + 9 * offset.z; }

/// Whether the points may be stored for a brick: they lie on its edges, in order, with no two at
/// one place and no more than kMaxPointsOnEdge on an edge.
bool areStorable(std::span<const EdgePoint> points) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    const EdgePoint point = points[i];
    if ((point.sample() >> kBrickShift) != Coord{} || point.axis() > 2 || point.step() == 0) {
      return false;
    }
    if (i == 0 || points[i - 1].edge() < point.edge()) continue;
    if (points[i - 1].edge() > point.edge() || points[i - 1].step() >= point.step()) return false;
    if (i >= kMaxPointsOnEdge && points[i - kMaxPointsOnEdge].edge() == point.edge()) return false;
  }
  return true;
}

/// Each slot of the centre region is the low corner of a group of 2 x 2 x 2 slots. Returns, for
/// each group, the bit that `maskAt` has for its slot at `corner`.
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
  VOXPIPE_ASSERT(areStorable(points));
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
    VOXPIPE_ASSERT(!bricks[i].points->empty());
    surface.crossed.set(indices[i]);
    surface.points.push_back(std::move(bricks[i].points));
  }
  surface.inside = inside.build();
  if (!surface.inside && surface.points.empty()) return nullptr;
  return std::make_shared<const RegionSurface>(std::move(surface));
}

RegionRef withSurface(RegionRef region, SurfaceRef surface) {
  VOXPIPE_ASSERT(!surface || std::ssize(surface->points) == surface->crossed.count());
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

const RegionSurface* SurfaceAround::at(Coord offset) const {
  VOXPIPE_ASSERT(Box::cube(Coord::all(-1), 3).contains(offset));
  return surfaces_[indexOf(offset)];
}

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
