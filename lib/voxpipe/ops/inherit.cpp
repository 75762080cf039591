#include "voxpipe/ops/inherit.hpp"

#include <cmath>

#include "voxpipe/ops/resample.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/bulk.hpp"

namespace voxpipe {
namespace {

class Heir {
 public:
  Heir(const Tree& coarse, int levels) : coarse_(coarse), levels_(levels) {}

  /// `parents` is the coarse tree on the fine grid.
  LeafRef inherit(const Slot<Leaf>& fine, const Slot<Leaf>& parents, Coord corner) const {
    LeafBuilder builder;
    parents.copyTo(builder, fine.mask());
    std::optional<Coord> listedAround;
    std::vector<Donor> donors;
    fine.share()->forEach([&](int index, const Value& own) {
      if (!own.hasNormal() && parents.mask().test(index)) return;
      const Coord cell = corner + slotCoord(index);
      if (listedAround != cell >> levels_) listDonors(*(listedAround = cell >> levels_), donors);
      const Vec3 place = (toVec3(cell) + 0.5 + own.vertex()) * std::ldexp(1.0, -levels_);
      const auto nearest = std::ranges::min_element(donors, {}, [&](const Donor& donor) {
        return glm::dot(donor.place - place, donor.place - place);
      });
      Value value = nearest != donors.end()      ? nearest->value
                    : parents.mask().test(index) ? parents.value(index)
                                                 : Value{};
      value.words[Value::kVertexWord] = own.words[Value::kVertexWord];
      builder.set(index, value);
    });
    return builder.build();
  }

  template <class Child>
  Ref<Branch<Child>> inherit(const Slot<Branch<Child>>& fine, const Slot<Branch<Child>>& parents,
                             Coord corner) const {
    const Value* tileValue = fine.tileMask().any() ? fine.soleValue() : nullptr;
    const Mask interior = tileValue != nullptr && !tileValue->hasNormal()
                              ? fine.tileMask() & parents.tileMask()
                              : Mask{};
    BranchBuilder<Branch<Child>> builder;
    parents.copyTo(builder.tiles(), interior);
    addChildren(builder, fine.mask() & ~interior, [&](int index) {
      return inherit(fine[index], parents[index], corner + (slotCoord(index) << kShiftOf<Child>));
    });
    return builder.build();
  }

 private:
  struct Donor {
    Vec3 place;
    Value value;
  };

  /// The visible coarse voxels among the 27 around `centre`.
  void listDonors(Coord centre, std::vector<Donor>& donors) const {
    donors.clear();
    ReadAccessor accessor(coarse_);
    Box::cube(centre - Coord::all(1), 3).forEach([&](Coord cell) {
      const std::optional<Value> value = accessor.get(cell);
      for (int direction = 0; value && direction < kDirectionCount; ++direction) {
        if (accessor.isSet(cell + stepOf(direction))) continue;
        donors.push_back({toVec3(cell) + 0.5 + value->vertex(), *value});
        break;
      }
    });
  }

  const Tree& coarse_;
  int levels_;
};

}  // namespace

Stream inheritValues(Stream fine, Tree coarse, int levels) {
  TreeInfo info = coarse.info();
  info.grid = fine->info().grid;
  info.channels.add(Channel::kVertex);
  return mapRegions(
      std::move(fine), info,
      [source = std::move(coarse), levels, grid = info.grid](const PlacedRegion& placed) {
        const RegionRef parents = resampleRegion(source, grid, placed.key);
        return Heir(source, levels)
            .inherit(Slot(placed.region.get()), Slot(parents.get()), placed.key << kRegionShift);
      });
}

}  // namespace voxpipe
