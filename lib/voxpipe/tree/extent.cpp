#include "voxpipe/tree/extent.hpp"

#include <cmath>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {
namespace {

/// The cells of the set slots of a mask, where a slot spans 1 << shift cells.
Box cellsOf(const Mask& mask, Coord corner, int shift) {
  const Box slots = mask.bounds();
  if (slots.empty()) return {};
  return {corner + (slots.min << shift),
          corner + ((slots.max + Coord::all(1)) << shift) - Coord::all(1)};
}

void grow(Box& bounds, const Leaf& leaf, Coord corner, int /*slotShift*/) {
  bounds.include(cellsOf(leaf.mask(), corner, 0));
}

template <class Child>
void grow(Box& bounds, const Branch<Child>& branch, Coord corner, int slotShift) {
  bounds.include(cellsOf(branch.tileMask(), corner, slotShift));
  branch.forEachChild([&](int index, const Child& child) {
    const Box span = Box::cube(corner + (slotCoord(index) << slotShift), 1 << slotShift);
    if ((span & bounds) != span) grow(bounds, child, span.min, slotShift - 3);
  });
}

}  // namespace

Box boundsOf(Coord key, const Region& region) {
  Box bounds;
  grow(bounds, region, key << kRegionShift, kBrickShift);
  return bounds;
}

Box boundsOf(const Tree& tree) {
  Box bounds;
  for (const auto& [key, region] : tree.regions()) {
    grow(bounds, *region, key << kRegionShift, kBrickShift);
  }
  return bounds;
}

std::uint64_t countVoxels(const Region& region) {
  const auto countOf = [](const Mask& mask) { return static_cast<std::uint64_t>(mask.count()); };
  std::uint64_t count = countOf(region.tileMask()) << 3 * kBrickShift;
  for (const BrickRef& brick : region.children()) {
    count += countOf(brick->tileMask()) << 3 * kLeafShift;
    for (const LeafRef& leaf : brick->children()) count += countOf(leaf->mask());
  }
  return count;
}

std::uint64_t countVoxels(const Tree& tree) {
  std::uint64_t count = 0;
  for (const auto& entry : tree.regions()) count += countVoxels(*entry.second);
  return count;
}

Coord requireInRange(std::int64_t x, std::int64_t y, std::int64_t z) {
  if (!inCoordRange(x) || !inCoordRange(y) || !inCoordRange(z)) {
    throw Error(ErrorKind::kLimit,
                fmt::format("cell {},{},{} is beyond the coordinate limit of {} to {}", x, y, z,
                            -kCoordLimit, kCoordLimit - 1));
  }
  return {static_cast<std::int32_t>(x), static_cast<std::int32_t>(y), static_cast<std::int32_t>(z)};
}

Coord cellAt(const Vec3& point) {
  const auto whole = [](double place) {
    return std::llround(std::floor(std::abs(place) < 0x1p62 ? place : 0x1p62));
  };
  return requireInRange(whole(point.x), whole(point.y), whole(point.z));
}

void requireSurfaceWithin(double voxels, const Grid& grid, double limit) {
  if (voxels <= limit) return;
  throw Error(
      ErrorKind::kLimit,
      fmt::format(
          "about {:.2g} surface voxels at size {:g}, over the limit of {:g}; use larger cells, or "
          "raise the limit with --max-surface",
          voxels, grid.size, limit));
}

void requireRegionInRange(Coord key) {
  if (kRegionKeys.contains(key)) return;
  throw Error(ErrorKind::kLimit,
              fmt::format("voxels would lie beyond the coordinate limit of {} to {}", -kCoordLimit,
                          kCoordLimit - 1));
}

}  // namespace voxpipe
