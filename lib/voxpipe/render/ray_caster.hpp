#pragma once

#include <optional>
#include <set>
#include <vector>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// In grid space.
struct Ray {
  Vec3 origin;
  Vec3 direction;
  double length;
  /// It is known to meet nothing before this distance.
  double start = 0;
};

struct Hit {
  Coord cell;
  int direction;  // Of the face that the ray entered by.
  double distance;
  Slot<Leaf> leaf;
};

/// Finds the first voxel on a ray by stepping out of the largest empty node around each place.
/// Any number of threads may share one.
class RayCaster {
 public:
  /// Voxels outside `visible` do not count.
  RayCaster(const Tree& tree, const Box& visible);

  std::optional<Hit> cast(const Ray& ray) const;

 private:
  /// The shift of the largest empty cube around an empty region.
  int emptyShiftAround(Coord region) const;

  const Tree& tree_;
  Box visible_;
  /// The keys of the cubes of 8, 64, 512... regions a side that hold any.
  std::vector<std::set<Coord>> occupied_;
};

}  // namespace voxpipe
