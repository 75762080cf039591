#include <algorithm>

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

/// Cell i becomes -1 - i on a reversed axis, so nodes map onto nodes.
class Orienter {
 public:
  explicit Orienter(const Orientation& orientation) : orientation_(orientation) {}

  Mask turn(Mask mask) const {
    std::array<int, 3> order{0, 1, 2};
    for (int axis = 0; axis < 2; ++axis) {
      for (int place = 2; place > axis; --place) {
        if (order[place] != orientation_.from[axis]) continue;
        std::swap(order[place], order[place - 1]);
        mask = transposed(mask, place - 1);
      }
    }
    for (int axis = 0; axis < 3; ++axis) {
      if (orientation_.flips[axis]) mask = mirrored(mask, axis);
    }
    return mask;
  }

  Value turn(Value value) const {
    for (const int word : {Value::kNormalWord, Value::kVertexWord}) {
      value.words[word] = turnPacked(value.words[word]);
    }
    return value;
  }

  /// Adds the points of the brick at `key` to the bricks that they come to.
  void addTurned(std::map<Coord, EdgePoints>& bricks, Coord key,
                 std::span<const EdgePoint> points) const {
    for (const EdgePoint point : points) {
      const auto axis = static_cast<int>(std::ranges::find(orientation_.from, point.axis()) -
                                         orientation_.from.begin());
      const bool isFlipped = orientation_.flips[axis];
      const Coord sample = orientation_((key << kBrickShift) + point.sample()) -
                           Coord::along(axis, isFlipped ? 1 : 0);
      bricks[sample >> kBrickShift].emplace_back(
          sample & 63, axis, isFlipped ? kEdgeSteps - point.step() : point.step(),
          turnPacked(point.packedNormal()));
    }
  }

  void addTurned(LeafBuilder& builder, const Leaf& leaf) const {
    builder.fill(turn(leaf.mask()), turn(leaf.common()));
    if (leaf.storedCount() == 1) {
      return builder.fill(turn(leaf.exceptions()), turn(leaf.exception(0)));
    }
    int rank = 0;
    leaf.exceptions().forEach(
        [&](int index) { builder.set(turnSlot(index), turn(leaf.exception(rank++))); });
  }

  LeafRef turn(const Leaf& leaf) const {
    LeafBuilder builder;
    addTurned(builder, leaf);
    return builder.build();
  }

  template <class Child>
  Ref<Branch<Child>> turn(const Branch<Child>& branch) const {
    std::array<const Child*, kSlotCount> sources{};
    branch.forEachChild([&](int index, const Child& child) { sources[turnSlot(index)] = &child; });
    BranchBuilder<Branch<Child>> builder;
    if (branch.tiles()) addTurned(builder.tiles(), *branch.tiles());
    addChildren(builder, turn(branch.childMask()),
                [&](int index) { return turn(*sources[index]); });
    return builder.build();
  }

 private:
  /// On the packed fields, which is exact.
  std::uint32_t turnPacked(std::uint32_t packed) const {
    std::uint32_t turned = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const std::uint32_t field = packed >> 10 * orientation_.from[axis];
      turned |= ((orientation_.flips[axis] ? 0 - field : field) & 0x3ff) << 10 * axis;
    }
    return turned;
  }

  int turnSlot(int index) const { return slotIndex(orientation_(slotCoord(index))); }

  Orientation orientation_;
};

void addTurnedSurface(const Tree& tree, const Orientation& orientation, Tree& result) {
  const Orienter orienter(orientation);
  std::map<Coord, RegionRef> insides;
  std::map<Coord, EdgePoints> bricks;
  for (const auto& entry : tree.regions()) {
    const RegionSurface* surface = entry.second->surface().get();
    if (surface == nullptr) continue;
    if (surface->inside) insides[orientation(entry.first)] = orienter.turn(*surface->inside);
    surface->crossed.forEach([&](int slot) {
      orienter.addTurned(bricks, entry.first * 8 + slotCoord(slot), surface->pointsOf(slot));
    });
  }
  for (const auto& entry : bricks) insides[entry.first >> 3];
  for (const auto& entry : insides) {
    const Slot<Region> inside(entry.second.get());
    SurfaceRef surface = makeSurface({}, kFullMask, [&](int slot) {
      const auto found = bricks.find(entry.first * 8 + slotCoord(slot));
      EdgePoints points = found != bricks.end() ? std::move(found->second) : EdgePoints();
      std::ranges::sort(points);
      return BrickSurface{inside[slot].share(), share(std::move(points))};
    });
    result.setRegion(entry.first,
                     withSurface(result.region(entry.first).share(), std::move(surface)));
  }
}

void requireAxis(int axis) {
  if (axis < 0 || axis > 2) throw Error(ErrorKind::kInvalidOption, "an axis must be 0, 1 or 2");
}

}  // namespace

Orientation Orientation::rotation(int axis, int quarterTurns) {
  requireAxis(axis);
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  Orientation quarter;
  std::swap(quarter.from[u], quarter.from[v]);
  quarter.flips[u] = true;
  Orientation result;
  for (int i = 0; i < (quarterTurns & 3); ++i) result = result.then(quarter);
  return result;
}

Orientation Orientation::mirror(int axis) {
  requireAxis(axis);
  Orientation result;
  result.flips[axis] = true;
  return result;
}

Orientation Orientation::then(const Orientation& next) const {
  Orientation result;
  for (int axis = 0; axis < 3; ++axis) {
    result.from[axis] = from[next.from[axis]];
    result.flips[axis] = flips[next.from[axis]] != next.flips[axis];
  }
  return result;
}

Vec3 Orientation::operator()(const Vec3& point) const {
  Vec3 result;
  for (int axis = 0; axis < 3; ++axis) {
    result[axis] = flips[axis] ? 0 - point[from[axis]] : point[from[axis]];
  }
  return result;
}

Coord Orientation::operator()(Coord cell) const {
  Coord result;
  for (int axis = 0; axis < 3; ++axis) {
    result[axis] = flips[axis] ? -1 - cell[from[axis]] : cell[from[axis]];
  }
  return result;
}

Tree orient(const Tree& tree, const Orientation& orientation) {
  if (orientation == Orientation{}) return tree;
  if (!std::ranges::is_permutation(orientation.from, Orientation{}.from)) {
    throw Error(ErrorKind::kInvalidOption, "an orientation must take each axis once");
  }
  const Orienter orienter(orientation);
  Tree result(tree.info());
  for (const auto& [key, region] : tree.regions()) {
    result.setRegion(orientation(key), orienter.turn(*region));
  }
  addTurnedSurface(tree, orientation, result);
  return result;
}

}  // namespace voxpipe
