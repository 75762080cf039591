#include "voxpipe/render/ray_caster.hpp"

#include <cmath>

namespace voxpipe {
namespace {

/// The cell that a ray is in. Each step moves at least one coordinate the ray's way and none
/// against it, so rounding cannot make it loop.
class Walker {
 public:
  explicit Walker(const Ray& ray) : ray_(ray) {
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(ray_.direction[axis]) < 1e-30) ray_.direction[axis] = 1e-30;
      isRising_[axis] = ray_.direction[axis] > 0 ? 1 : 0;
    }
    inverse_ = 1.0 / ray_.direction;
  }

  Coord cell() const { return {cell_[0], cell_[1], cell_[2]}; }
  double distance() const { return distance_; }
  int enteredBy() const { return 2 * axis_ + 1 - isRising_[axis_]; }

  /// False if the ray misses the box.
  bool enter(const Box& box) {
    const Vec3 toLow = (toVec3(box.min) - ray_.origin) * inverse_;
    const Vec3 toHigh = (toVec3(box.max) + 1.0 - ray_.origin) * inverse_;
    const Vec3 near = glm::min(toLow, toHigh);
    const Vec3 far = glm::max(toLow, toHigh);
    axis_ = near.x >= std::max(near.y, near.z) ? 0 : near.y >= near.z ? 1 : 2;
    distance_ = std::max(near[axis_], 0.0);
    if (!(distance_ < std::min({far.x, far.y, far.z, ray_.length}))) return false;
    for (int axis = 0; axis < 3; ++axis) {
      cell_[axis] = cellAlong(axis, box.min[axis], box.max[axis]);
      lastCell_[axis] = isRising_[axis] != 0 ? box.max[axis] : box.min[axis];
    }
    return true;
  }

  /// Leaves the aligned cube of 1 << shift cells. False if that ends the ray.
  bool leave(int shift) {
    const std::int32_t within = (1 << shift) - 1;
    std::array<std::int32_t, 3> last;
    std::array<double, 3> exits;
    for (int axis = 0; axis < 3; ++axis) {
      last[axis] = isRising_[axis] != 0 ? std::min(cell_[axis] | within, lastCell_[axis])
                                        : std::max(cell_[axis] & ~within, lastCell_[axis]);
      exits[axis] = (last[axis] + isRising_[axis] - ray_.origin[axis]) * inverse_[axis];
    }
    axis_ = exits[1] < exits[0] ? 1 : 0;
    axis_ = exits[2] < exits[axis_] ? 2 : axis_;
    distance_ = exits[axis_];
    if (last[axis_] == lastCell_[axis_] || distance_ >= ray_.length) return false;
    for (int axis = 0; axis < 3 && shift > 0; ++axis) {
      cell_[axis] =
          cellAlong(axis, std::min(cell_[axis], last[axis]), std::max(cell_[axis], last[axis]));
    }
    cell_[axis_] = last[axis_] + 2 * isRising_[axis_] - 1;
    return true;
  }

 private:
  std::int32_t cellAlong(int axis, std::int32_t low, std::int32_t high) const {
    const double place = ray_.origin[axis] + ray_.direction[axis] * distance_;
    return low + static_cast<std::int32_t>(
                     std::min(std::max(place - low, 0.0), static_cast<double>(high - low)));
  }

  Ray ray_;
  Vec3 inverse_{0};
  std::array<std::int32_t, 3> isRising_{};
  std::array<std::int32_t, 3> cell_{};
  std::array<std::int32_t, 3> lastCell_{};
  double distance_ = 0;
  int axis_ = 0;
};

}  // namespace

RayCaster::RayCaster(const Tree& tree, const Box& visible) : tree_(tree), visible_(visible) {
  const std::int64_t longest = std::max({visible.extent(0), visible.extent(1), visible.extent(2)});
  for (int shift = 3; longest >> (kRegionShift + shift) > 1; shift += 3) {
    std::set<Coord>& keys = occupied_.emplace_back();
    for (const auto& entry : tree.regions()) keys.insert(entry.first >> shift);
  }
}

int RayCaster::emptyShiftAround(Coord region) const {
  int shift = 0;
  while (shift / 3 < std::ssize(occupied_) && !occupied_[shift / 3].contains(region >> (shift + 3)))
    shift += 3;
  return kRegionShift + shift;
}

std::optional<Hit> RayCaster::cast(const Ray& ray) const {
  Walker walker(ray);
  if (visible_.empty() || !walker.enter(visible_)) return std::nullopt;
  std::optional<Coord> regionKey;
  Slot<Region> region;
  for (bool isAtEntry = true;; isAtEntry = false) {
    const Coord cell = walker.cell();
    if (regionKey != cell >> kRegionShift)
      region = tree_.region(*(regionKey = cell >> kRegionShift));
    const Slot<Brick> brick = region[slotIndex(cell >> kBrickShift)];
    const Slot<Leaf> leaf = brick[slotIndex(cell >> kLeafShift)];
    if (leaf.mask().test(slotIndex(cell)))
      return Hit{cell, walker.enteredBy(), walker.distance(), isAtEntry, leaf};
    const int shift = !leaf.isEmpty()     ? 0
                      : !brick.isEmpty()  ? kLeafShift
                      : !region.isEmpty() ? kBrickShift
                                          : emptyShiftAround(*regionKey);
    if (!walker.leave(shift)) return std::nullopt;
  }
}

}  // namespace voxpipe
