#include "voxpipe/core/grid.hpp"

#include <cmath>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {

bool Grid::isValid() const {
  return std::isfinite(size) && size > 0 && std::isfinite(origin.x) && std::isfinite(origin.y) &&
         std::isfinite(origin.z);
}

void validate(const Grid& grid) {
  if (!grid.isValid()) {
    throw Error(ErrorKind::kInvalidOption, "the grid is not valid: " + describe(grid));
  }
}

std::optional<Coord> cellOffset(const Grid& from, const Grid& to) {
  constexpr double kSizeTolerance = 1e-12;         // Relative; a 1000th of a cell at kCoordLimit.
  constexpr double kOriginTolerance = 1.0 / 4096;  // In cells.
  if (std::abs(from.size - to.size) > kSizeTolerance * to.size) return std::nullopt;

  const Vec3 apart = to.toGrid(from.origin);
  Coord offset;
  for (int axis = 0; axis < 3; ++axis) {
    const double whole = std::round(apart[axis]);
    if (!(std::abs(whole) < kCoordLimit) || std::abs(apart[axis] - whole) > kOriginTolerance) {
      return std::nullopt;
    }
    offset[axis] = static_cast<std::int32_t>(whole);
  }
  return offset;
}

std::string describe(const Grid& grid) {
  return fmt::format("size {}, origin {},{},{}", grid.size, grid.origin.x, grid.origin.y,
                     grid.origin.z);
}

}  // namespace voxpipe
