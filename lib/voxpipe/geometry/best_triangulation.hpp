#pragma once

#include <array>
#include <vector>

namespace voxpipe {

/// Of all ways to cut a polygon of `count` corners into triangles, that whose worst has the least
/// `costOf(i, k, j)`, with i < k < j. Calls `visit(i, k, j)` for each, and returns that cost.
template <class CostOf, class Visit>
double triangulateBest(std::size_t count, CostOf&& costOf, Visit&& visit) {
  // For the corners from i to j: the cost, and the third corner of the triangle on that side.
  std::vector<std::pair<double, std::size_t>> best(count * count, {-1e300, 0});
  for (std::size_t length = 2; length < count; ++length) {
    for (std::size_t i = 0, j = length; j < count; ++i, ++j) {
      for (std::size_t k = i + 1; k < j; ++k) {
        const double parts = std::max(best[i * count + k].first, best[k * count + j].first);
        if (k > i + 1 && parts >= best[i * count + j].first) continue;
        const double cost = std::max(parts, costOf(i, k, j));
        if (k == i + 1 || cost < best[i * count + j].first) best[i * count + j] = {cost, k};
      }
    }
  }
  for (std::vector<std::array<std::size_t, 2>> pending{{0, count - 1}}; !pending.empty();) {
    const auto [i, j] = pending.back();
    pending.pop_back();
    if (j - i < 2) continue;
    const std::size_t k = best[i * count + j].second;
    visit(i, k, j);
    pending.insert(pending.end(), {{i, k}, {k, j}});
  }
  return best[count - 1].first;
}

}  // namespace voxpipe
