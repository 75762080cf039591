#include "voxpipe/meshing/region_mesher.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/meshing/blocks/brick_quads.hpp"
#include "voxpipe/meshing/hybrid/hybrid.hpp"
#include "voxpipe/meshing/sharp/sharp.hpp"

namespace voxpipe {

RegionMesher::RegionMesher(const Tree& tree, Coord key, const MeshPlan& plan)
    : plan_(plan), key_(key), regions_(regionsAround(tree, key)) {
  if (plan.isSharp()) surface_.emplace(tree, key);
}

std::vector<Coord> RegionMesher::bricks() const {
  Mask slots = regions_.centre().mask();
  if (plan_.isSharp()) {
    slots = surface_->bricksWithCubes();
  } else if (plan_.isHybrid()) {
    slots = bricksWithMixedGroups(regions_);
  } else if (plan_.options.style != MeshStyle::kCubes) {
    // A solid brick between solid bricks has no visible face.
    slots = slots & ~enclosedBits([&](Coord offset) -> const Mask& {
              return regions_.at(offset).tileMask();
            });
  }
  std::vector<Coord> keys;
  slots.forEach([&](int slot) { keys.push_back((key_ << 3) + slotCoord(slot)); });
  return keys;
}

Patch RegionMesher::makeTriangles(Coord brick) const {
  VOXPIPE_ASSERT(!plan_.isBlocks() && brick >> 3 == key_);
  const Neighbourhood<Brick> around = regions_.around(slotIndex(brick));
  return plan_.isSharp() ? makeSharpPatch(around, *surface_, brick, plan_)
                         : makeHybridPatch(around, brick, plan_);
}

void RegionMesher::addQuads(Coord brick, std::vector<Quad>& quads,
                            std::vector<Quad>& atSides) const {
  VOXPIPE_ASSERT(plan_.isBlocks() && brick >> 3 == key_);
  addBrickQuads(regions_.around(slotIndex(brick)), brick, plan_, quads, atSides);
}

}  // namespace voxpipe
