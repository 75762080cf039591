#include "voxpipe/geometry/cache_order.hpp"

#include <numeric>
#include <span>

#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {

void orderForCache(std::vector<std::uint32_t>& indices, std::size_t vertexCount) {
  constexpr std::uint32_t kCacheSize = 16;
  constexpr std::uint32_t kNone = UINT32_MAX;
  std::vector<std::uint32_t> waiting(vertexCount +
                                     1);  // For each vertex, its triangles not yet drawn.
  for (const std::uint32_t vertex : indices) ++waiting[vertex];
  std::vector<std::uint32_t> starts(waiting.size());
  std::inclusive_scan(waiting.begin(), waiting.end(), starts.begin());
  std::vector<std::uint32_t> around(indices.size());
  for (std::size_t i = indices.size(); i-- > 0;) {
    throwIfCancelledAt(i);
    around[--starts[indices[i]]] = static_cast<std::uint32_t>(i / 3);
  }

  std::vector<std::uint32_t> ordered;
  ordered.reserve(indices.size());
  std::vector<bool> isDrawn(indices.size() / 3);
  std::vector<std::uint32_t> entered(vertexCount);  // When each last entered the cache.
  std::vector<std::uint32_t> recent;
  std::uint32_t time = kCacheSize + 1;
  std::size_t unvisited = 0;
  std::size_t fanCount = 0;
  for (std::uint32_t fan = kNone; ordered.size() < indices.size();) {
    throwIfCancelledAt(fanCount++);
    for (; fan == kNone && !recent.empty(); recent.pop_back()) {
      if (waiting[recent.back()] > 0) fan = recent.back();
    }
    for (; fan == kNone; ++unvisited) {
      if (waiting[indices[unvisited]] > 0) fan = indices[unvisited];
    }
    const std::size_t first = ordered.size();
    for (std::uint32_t i = starts[fan]; i < starts[fan + 1]; ++i) {
      if (isDrawn[around[i]]) continue;
      isDrawn[around[i]] = true;
      for (std::size_t corner = 0; corner < 3; ++corner) {
        const std::uint32_t vertex =
            ordered.emplace_back(indices[3 * std::size_t{around[i]} + corner]);
        if (--waiting[vertex] > 0) recent.push_back(vertex);
        if (time - entered[vertex] > kCacheSize) entered[vertex] = time++;
      }
    }
    // Next, the oldest vertex that will stay in the cache while its own fan is drawn.
    fan = kNone;
    for (std::uint32_t oldest = 0; const std::uint32_t vertex : std::span(ordered).subspan(first)) {
      const std::uint32_t age = time - entered[vertex];
      const std::uint32_t rank = 1 + (age + 2 * waiting[vertex] <= kCacheSize ? age : 0);
      if (waiting[vertex] == 0 || rank <= oldest) continue;
      oldest = rank;
      fan = vertex;
    }
  }
  indices = std::move(ordered);
}

}  // namespace voxpipe
