#include "voxpipe/meshing/blocks/octree_quads.hpp"

#include <set>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/octree.hpp"
#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {
namespace {

enum class Content { kAir, kSolid, kUnknown };

class OctreeMesher {
 public:
  explicit OctreeMesher(const Tree& tree) : tree_(tree), accessor_(tree) {}

  /// Where the cube's face meets air. An air leaf there is at least as large, or else is found by
  /// splitting the face.
  void addExposed(const OctreeCube& cube, int direction, std::vector<Quad>& quads) {
    const Content beside = contentOf({cube.corner + (stepOf(direction) << cube.level), cube.level});
    if (beside == Content::kAir) quads.push_back(faceOf(cube, direction));
    if (beside != Content::kUnknown) return;
    for (int corner = 0; corner < 8; ++corner) {
      if ((corner >> direction / 2 & 1) != direction % 2) continue;
      addExposed({cube.corner + (cornerOffset(corner) << (cube.level - 1)), cube.level - 1},
                 direction, quads);
    }
  }

  static Quad faceOf(const OctreeCube& cube, int direction) {
    const int side = 1 << cube.level;
    return {cube.corner + Coord::along(direction / 2, direction % 2 * (side - 1)),
            side,
            side,
            direction,
            {}};
  }

 private:
  Content contentOf(const OctreeCube& cube) {
    const auto within = [&](const Mask& occupied, const Mask& solid, int slotShift) {
      const Mask slots =
          Mask::of(Box::cube((cube.corner >> slotShift) & 7, 1 << (cube.level - slotShift)));
      return (occupied & slots).none() ? Content::kAir
             : (slots & ~solid).none() ? Content::kSolid
                                       : Content::kUnknown;
    };
    if (cube.level == 0) return accessor_.isSet(cube.corner) ? Content::kSolid : Content::kAir;
    if (cube.level <= kLeafShift) {
      const Mask& mask = accessor_.leafOf(cube.corner).mask();
      return within(mask, mask, 0);
    }
    if (cube.level <= kBrickShift) {
      const Slot<Brick> brick = tree_.brick(cube.corner >> kBrickShift);
      return within(brick.mask(), brick.tileMask(), kLeafShift);
    }
    if (cube.level <= kRegionShift) {
      const Slot<Region> region = tree_.region(cube.corner >> kRegionShift);
      return within(region.mask(), region.tileMask(), kBrickShift);
    }
    std::set<Coord>& keys = occupiedAtLevel_[cube.level];
    if (keys.empty()) {
      for (const auto& entry : tree_.regions()) {
        keys.insert(entry.first >> (cube.level - kRegionShift));
      }
    }
    return keys.contains(cube.corner >> cube.level) ? Content::kUnknown : Content::kAir;
  }

  const Tree& tree_;
  ReadAccessor accessor_;
  std::map<int, std::set<Coord>> occupiedAtLevel_;
};

Color meanColorOf(const Quad& quad, const Tree& tree) {
  const Box cells{quad.cell, quad.cellAt(quad.width - 1, quad.height - 1)};
  ColorMean mean;
  Box{cells.min >> kBrickShift, cells.max >> kBrickShift}.forEach([&](Coord key) {
    const Box part = cells & Box::cube(key << kBrickShift, 1 << kBrickShift);
    if (const Slot<Brick> brick = tree.brick(key); brick.isTile()) {
      return mean.add(brick.tileValue().color(),
                      static_cast<double>(part.extent(0) * part.extent(1) * part.extent(2)));
    }
    forEachLeafIn(tree, part, [&](Coord /*corner*/, const Slot<Leaf>& leaf, const Mask& voxels) {
      if (const Value* sole = leaf.soleValue()) return mean.add(sole->color(), voxels.count());
      voxels.forEach([&](int index) { mean.add(leaf.value(index).color()); });
    });
  });
  return mean.mean();
}

Look lookOf(const Quad& quad, const Tree& tree, ReadAccessor& accessor, const MeshPlan& plan) {
  Value value = *accessor.get(quad.cellAt(quad.width / 2, quad.height / 2));
  if (quad.width > 1 && plan.channels.has(Channel::kColor)) value.setColor(meanColorOf(quad, tree));
  return faceLook(Look::of(value, plan.channels), quad.direction, plan.channels,
                  plan.options.shade);
}

}  // namespace

std::vector<Quad> makeOctreeQuads(const Tree& tree, const MeshPlan& plan) {
  std::vector<Quad> quads;
  OctreeMesher mesher(tree);
  OctreeScan scan([&](const OctreeCube& cube) {
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      if (plan.options.style == MeshStyle::kOctreeCubes) {
        quads.push_back(OctreeMesher::faceOf(cube, direction));
      } else {
        mesher.addExposed(cube, direction, quads);
      }
    }
  });
  for (const auto& [key, region] : tree.regions()) scan.add({key, region});
  scan.finish();

  parallelForRanges(plan.channels.empty() ? 0 : quads.size(), 4096,
                    [&](std::size_t begin, std::size_t end) {
                      ReadAccessor accessor(tree);
                      for (std::size_t i = begin; i < end; ++i) {
                        quads[i].look = lookOf(quads[i], tree, accessor, plan);
                      }
                    });
  return quads;
}

}  // namespace voxpipe
