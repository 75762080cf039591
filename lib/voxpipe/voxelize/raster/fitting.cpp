#include "voxpipe/voxelize/raster/fitting.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

Grid fitGrid(const WorldBox& box, int resolution) {
  const Vec3 sides = box.high - box.low;
  const double longest = std::max({sides.x, sides.y, sides.z});
  if (resolution < 1) throw Error(ErrorKind::kInvalidOption, "the resolution must be at least 1");
  if (longest == 0) throw Error("all faces lie at one point, so no grid fits them; give -s SIZE");
  return {longest / resolution, box.low};
}

}  // namespace

Box cellsWithin(const WorldBox& box, const Grid& grid) {
  // In cells. A side that meets a grid plane but for rounding takes no further cell.
  constexpr double kSlack = 1.0 / 1024;
  const Coord first = cellAt(grid.toGrid(box.low) + kSlack);
  return {first, highest(first, cellAt(grid.toGrid(box.high) - kSlack))};
}

Grid chooseGrid(const WorldBox& extent, const VoxelizeOptions& options) {
  for (int axis = 0; options.bounds && axis < 3; ++axis) {
    if (!(options.bounds->low[axis] < options.bounds->high[axis])) {
      throw Error(ErrorKind::kInvalidOption,
                  "the low corner of the bounds must be below the high one on each axis");
    }
  }
  const Grid grid =
      options.grid ? *options.grid : fitGrid(options.bounds.value_or(extent), options.resolution);
  validate(grid);
  return grid;
}

void requireInRange(const WorldBox& extent, const Grid& grid) {
  constexpr double kLimit = kCoordLimit - (2 << kRegionShift);
  const Vec3 reach = glm::max(-grid.toGrid(extent.low), grid.toGrid(extent.high));
  const double farthest = std::max({reach.x, reach.y, reach.z});
  if (!(farthest < kLimit)) {
    throw Error(
        ErrorKind::kLimit,
        fmt::format(
            "the mesh reaches {:.3g} cells from the origin, beyond the coordinate limit of {}; use "
            "larger cells, or an --origin near the mesh",
            farthest, kLimit));
  }
}

}  // namespace voxpipe
