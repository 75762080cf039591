#include "voxpipe/ops/surface_csg.hpp"

#include "voxpipe/ops/operands.hpp"
#include "voxpipe/surface/combine.hpp"
#include "voxpipe/surface/cutter_wires.hpp"
#include "voxpipe/tree/mask_ops.hpp"

namespace voxpipe {
namespace {

constexpr int kMargin = 3;

/// The bricks with no surface in them or in those around.
Mask calmBricks(const SurfaceAround& surface) {
  const auto crossedAt = [&](Coord at) {
    return surface.at(at) != nullptr ? surface.at(at)->crossed : Mask{};
  };
  const Mask nearSolid =
      touchingAny([&](Coord at) { return surface.inside().at(at).mask() | crossedAt(at); });
  const Mask nearAir =
      touchingAny([&](Coord at) { return ~surface.inside().at(at).tileMask() | crossedAt(at); });
  return ~(nearSolid & nearAir);
}

/// The cells that hold some of the solid.
void findSolid(const Lattice& lattice, Samples& solid) {
  solid = lattice.inside;
  for (const EdgePoint point : lattice.points) solid.set(point.nearCell());
}

/// One thread's memory for the bricks where both surfaces pass.
struct Seam {
  /// The voxels go by the plain operation, with three exceptions. A voxel stays if the solid around
  /// it is unchanged. It goes if the solid around it has gone. And what is left of the solid keeps
  /// a voxel near it, to take its colour from.
  BrickRef mendVoxels(Boolean operation, const Neighbourhood<Brick>& first,
                      const Neighbourhood<Brick>& second) {
    own.load(first);
    plain.load(second);
    plain.assign([&](int y, int z) { return operation.onBits(own.row(y, z), plain.row(y, z)); });
    nearPlain = plain;
    nearPlain.grow();
    findSolid(result, solid);
    findSolid(a, nearChange);
    nearChange.assign([&](int y, int z) { return nearChange.row(y, z) ^ solid.row(y, z); });
    nearChange.grow();
    own.assign([&](int y, int z) { return solid.row(y, z) & ~nearPlain.row(y, z); });
    solid.grow();
    own.assign([&](int y, int z) {
      const Samples::Row isCalm = ~nearChange.row(y, z);
      return own.row(y, z) | (solid.row(y, z) & isCalm) |
             (plain.row(y, z) & (solid.row(y, z) | isCalm));
    });
    return own.select(first.centre());
  }

  Lattice a;
  Lattice b;
  Lattice result;
  Samples own;
  Samples plain;
  Samples nearPlain;
  Samples solid;
  Samples nearChange;
};

}  // namespace

RegionRef combineWithSurfaces(SetOperation operation, const Tree& a, const Tree& b, Coord key,
                              std::atomic<bool>& hasLostHole) {
  RegionRef first = a.region(key).share();
  RegionRef second = b.region(key).share();
  // So shards, which share no region, unite as they are.
  if (!first || !second) return combineVoxels(operation, std::move(first), std::move(second));
  RegionRef voxels =
      combineVoxels(operation, withSurface(first, nullptr), withSurface(second, nullptr));

  const bool isUnion = operation == SetOperation::kUnion;
  const Boolean boolean = isUnion                                 ? kEither
                          : operation == SetOperation::kIntersect ? kBoth
                                                                  : kFirstOnly;
  const std::array surfaces{SurfaceAround(a, key), SurfaceAround(b, key)};
  const std::array calm{calmBricks(surfaces[0]), calmBricks(surfaces[1])};
  const auto isFull = [&](int operand, int slot) {
    return surfaces[operand].inside().centre().tileMask().test(slot);
  };
  const auto copyOf = [&](int operand, int slot) {
    const RegionSurface* surface = surfaces[operand].at({});
    return BrickSurface{insideOf(surface)[slot].share(),
                        surface != nullptr ? surface->pointsRefOf(slot) : nullptr};
  };

  Mask tiles;
  (calm[0] & calm[1]).forEach([&](int slot) {
    if (boolean(isFull(0, slot), isFull(1, slot))) tiles.set(slot);
  });
  std::vector<std::optional<BrickRef>> mended(kSlotCount);
  const std::array regions{regionsAround(a, key), regionsAround(b, key)};
  SurfaceRef surface = makeSurface(tiles, ~(calm[0] & calm[1]), [&](int slot) {
    // Against a calm brick, the other is either kept, ignored or turned inside out.
    if (calm[0].test(slot) || calm[1].test(slot)) {
      const int busy = calm[0].test(slot) ? 1 : 0;
      const auto outcome = [&](bool isInside) {
        return busy == 0 ? boolean(isInside, isFull(1, slot)) : boolean(isFull(0, slot), isInside);
      };
      if (outcome(true) == outcome(false)) {
        return BrickSurface{outcome(true) ? Brick::filled({}) : BrickRef(), nullptr};
      }
      if (outcome(true)) return copyOf(busy, slot);
    }
    Seam& seam = threadScratch<Seam>();
    seam.a.load(surfaces[0], slot, kMargin);
    seam.b.load(surfaces[1], slot, kMargin);
    if (operation == SetOperation::kSubtract && dropWires(seam.b, seam.a)) hasLostHole = true;
    combine(boolean, seam.a, seam.b, seam.result);
    if (!isUnion) {
      mended[slot] = seam.mendVoxels(boolean, regions[0].around(slot), regions[1].around(slot));
    }
    return seam.result.store();
  });

  for (int slot = 0; slot < kSlotCount; ++slot) {
    std::optional<BrickRef>& brick = mended[slot];
    if (brick) voxels.edit().editSlot(slot, [&](BrickRef& old) { old = std::move(*brick); });
  }
  return withSurface(std::move(voxels), std::move(surface));
}

}  // namespace voxpipe
