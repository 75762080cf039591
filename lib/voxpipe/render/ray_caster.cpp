#include "voxpipe/render/ray_caster.hpp"

#include <cmath>

namespace voxpipe {
namespace {

/// A ray's progress along one axis. Cells are counted the way that the ray goes, so that all three
/// axes rise: where it falls, cell i counts as -1 - i.
struct Track {
  Track(double from, double direction, std::int32_t low, std::int32_t high)
      : flip(direction < 0 ? -1 : 0),
        origin(direction < 0 ? -from : from),
        speed(std::max(std::abs(direction), 1e-30)),
        slowness(1 / speed),
        cell(std::min(low ^ flip, high ^ flip)),
        lastCell(std::max(low ^ flip, high ^ flip)) {}

  double distanceTo(std::int32_t border) const { return (border - origin) * slowness; }
  std::int32_t lastIn(int shift) const { return std::min(cell | ((1 << shift) - 1), lastCell); }

  /// Never back, and never past `last`, so rounding cannot make a ray loop or skip.
  void moveTo(double distance, std::int32_t last) {
    cell += static_cast<std::int32_t>(std::min(std::max(origin + speed * distance - cell, 0.0),
                                               static_cast<double>(last - cell)));
  }

  std::int32_t flip;
  double origin;
  double speed;
  double slowness;
  std::int32_t cell;
  std::int32_t lastCell;
};

/// Steps along a ray through a box of cells.
class Walker {
 public:
  Walker(const Ray& ray, const Box& box)
      : x_(ray.origin.x, ray.direction.x, box.min.x, box.max.x),
        y_(ray.origin.y, ray.direction.y, box.min.y, box.max.y),
        z_(ray.origin.z, ray.direction.z, box.min.z, box.max.z),
        end_(std::min({x_.distanceTo(x_.lastCell + 1), y_.distanceTo(y_.lastCell + 1),
                       z_.distanceTo(z_.lastCell + 1), ray.length})) {
    const Vec3 entries(x_.distanceTo(x_.cell), y_.distanceTo(y_.cell), z_.distanceTo(z_.cell));
    axis_ = entries.x >= std::max(entries.y, entries.z) ? 0 : entries.y >= entries.z ? 1 : 2;
    distance_ = std::max(entries[axis_], ray.start);
    for (Track* track : {&x_, &y_, &z_}) track->moveTo(distance_, track->lastCell);
  }

  bool isInside() const { return distance_ < end_; }
  Coord cell() const { return {x_.cell ^ x_.flip, y_.cell ^ y_.flip, z_.cell ^ z_.flip}; }
  double distance() const { return distance_; }
  int enteredBy() const {
    return 2 * axis_ - (axis_ == 0 ? x_.flip : axis_ == 1 ? y_.flip : z_.flip);
  }

  /// Leaves the aligned cube of 1 << shift cells.
  void leave(int shift) {
    const Coord last{x_.lastIn(shift), y_.lastIn(shift), z_.lastIn(shift)};
    const Vec3 exits(x_.distanceTo(last.x + 1), y_.distanceTo(last.y + 1),
                     z_.distanceTo(last.z + 1));
    distance_ = std::min(std::min(exits.x, exits.y), exits.z);
    if (shift > 0) {
      x_.moveTo(distance_, last.x);
      y_.moveTo(distance_, last.y);
      z_.moveTo(distance_, last.z);
    }
    // As arithmetic, since which axis comes next cannot be predicted.
    const int isX = exits.x <= distance_ ? 1 : 0;
    const int isY = (exits.y <= distance_ ? 1 : 0) & ~isX;
    const int isZ = 1 - isX - isY;
    axis_ = isY + 2 * isZ;
    x_.cell += (last.x + 1 - x_.cell) & -isX;
    y_.cell += (last.y + 1 - y_.cell) & -isY;
    z_.cell += (last.z + 1 - z_.cell) & -isZ;
  }

 private:
  Track x_;
  Track y_;
  Track z_;
  double end_;
  double distance_;
  int axis_;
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
  while (shift / 3 < std::ssize(occupied_) &&
         !occupied_[shift / 3].contains(region >> (shift + 3))) {
    shift += 3;
  }
  return kRegionShift + shift;
}

std::optional<Hit> RayCaster::cast(const Ray& ray) const {
  if (visible_.empty()) return std::nullopt;
  Walker walker(ray, visible_);
  std::optional<Coord> regionKey;
  Slot<Region> region;
  while (walker.isInside()) {
    const Coord key = walker.cell() >> kLeafShift;
    if (regionKey != key >> 6) region = tree_.region(*(regionKey = key >> 6));
    const Slot<Brick> brick = region[slotIndex(key >> 3)];
    const Slot<Leaf> leaf = brick[slotIndex(key)];
    if (leaf.isEmpty()) {
      walker.leave(!brick.isEmpty()    ? kLeafShift
                   : !region.isEmpty() ? kBrickShift
                                       : emptyShiftAround(*regionKey));
      continue;
    }
    for (const Mask& mask = leaf.mask(); walker.isInside() && (walker.cell() >> kLeafShift) == key;
         walker.leave(0)) {
      if (mask.test(slotIndex(walker.cell()))) {
        return Hit{walker.cell(), walker.enteredBy(), walker.distance(), leaf};
      }
    }
  }
  return std::nullopt;
}

}  // namespace voxpipe
