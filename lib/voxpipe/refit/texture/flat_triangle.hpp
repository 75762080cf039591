#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "voxpipe/core/vector.hpp"

namespace voxpipe::refit {

/// Calls `visit(int y, int first, int last)` with the unit squares of each row that the triangle
/// comes within `margin` of, on each axis.
template <class Visit>
void forEachSpanNear(const std::array<Vec2, 3>& corners, double margin, Visit&& visit) {
  const auto floorOf = [](double value) { return static_cast<int>(std::floor(value)); };
  const auto [bottom, top] = std::minmax({corners[0].y, corners[1].y, corners[2].y});
  for (int y = floorOf(bottom - margin); y <= floorOf(top + margin); ++y) {
    const double low = std::min(y - margin, top);
    const double high = std::max(y + 1 + margin, bottom);
    double left = std::numeric_limits<double>::infinity();
    double right = -left;
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec2& from = corners[i];
      const Vec2& to = corners[(i + 1) % 3];
      if (std::max(from.y, to.y) < low || std::min(from.y, to.y) > high) continue;
      for (const Vec2& end : {from, to}) {
        const double level = std::clamp(end.y, low, high);
        const double x =
            level == end.y ? end.x : from.x + (to.x - from.x) * (level - from.y) / (to.y - from.y);
        left = std::min(left, x);
        right = std::max(right, x);
      }
    }
    visit(y, floorOf(left - margin), floorOf(right + margin));
  }
}

}  // namespace voxpipe::refit
