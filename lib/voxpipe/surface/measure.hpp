#pragma once

#include <limits>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// In cells, and in grid space.
struct SurfaceMeasures {
  /// The bounds. If there is no surface, `low` is above `high`.
  Vec3 low{std::numeric_limits<double>::infinity()};
  Vec3 high{-std::numeric_limits<double>::infinity()};
  double volume = 0;
  double area = 0;

  bool empty() const { return low.x > high.x; }
};

/// The tree must have Channel::kSurface.
SurfaceMeasures measureSurface(const Tree& tree);

/// Finds out how much of a surface is the two sides of a sheet, which has next to no thickness.
class SheetCounter {
 public:
  void add(const Region& region);
  /// From 0 to 1, and roughly by area.
  double share() const;

 private:
  std::uint64_t points_ = 0;
  std::uint64_t pointsOnSheets_ = 0;
};

}  // namespace voxpipe
