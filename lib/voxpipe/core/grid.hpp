#pragma once

#include <optional>
#include <string>

#include "voxpipe/core/coord.hpp"
#include "voxpipe/core/vector.hpp"

namespace voxpipe {

/// Where cells lie in the world: cell (i, j, k) covers origin + size * [i, i+1) x [j, j+1) x ...
struct Grid {
  double size = 1;
  Vec3 origin{0};

  /// Grid space counts in cells from the origin, so a cell's centre is its coordinates plus 0.5.
  Vec3 toWorld(const Vec3& gridPoint) const { return origin + size * gridPoint; }
  Vec3 toGrid(const Vec3& worldPoint) const { return (worldPoint - origin) / size; }

  /// Finite throughout, with a size above zero.
  bool isValid() const;

  friend bool operator==(const Grid&, const Grid&) = default;
};

/// The most surface voxels that a job may make, unless it is told otherwise.
inline constexpr double kDefaultMaxSurface = 2e10;

/// Throws Error unless the grid is valid.
void validate(const Grid& grid);

/// What to add to a cell of `from` to name the same place in `to`. Nothing unless the sizes are
/// equal and the origins a whole number of cells apart, to within rounding.
std::optional<Coord> cellOffset(const Grid& from, const Grid& to);

/// For messages: "size 0.5, origin 0,0,1".
std::string describe(const Grid& grid);

}  // namespace voxpipe
