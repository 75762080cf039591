#include "voxpipe/voxelize/inside/rims.hpp"

#include <algorithm>

namespace voxpipe {

void forEachLoop(std::span<const OpenEdge> edges,
                 const std::function<void(std::span<const std::uint32_t>)>& visit) {
  std::vector<std::uint64_t> sorted(edges.size());
  for (std::uint32_t i = 0; i < edges.size(); ++i) {
    sorted[i] = std::uint64_t{edges[i].from} << 32 | i;
  }
  std::ranges::sort(sorted);
  // A vertex is named by the place of the first edge that leaves it.
  const auto nameOf = [&](std::uint32_t vertex) {
    return static_cast<std::uint32_t>(
        std::ranges::lower_bound(sorted, std::uint64_t{vertex} << 32) - sorted.begin());
  };

  constexpr std::uint32_t kOffPath = UINT32_MAX;
  std::vector<std::uint32_t> usedFrom(edges.size());
  std::vector<std::uint32_t> placeInPath(edges.size(), kOffPath);
  std::vector<std::uint32_t> vertices;
  std::vector<std::uint32_t> path;
  for (std::uint32_t first = 0, start = 0; first < edges.size(); ++first) {
    if (sorted[first] >> 32 != sorted[start] >> 32) start = first;
    for (std::uint32_t vertex = start; !path.empty() || vertex + usedFrom[vertex] == first;) {
      placeInPath[vertex] = static_cast<std::uint32_t>(path.size());
      vertices.push_back(vertex);
      path.push_back(static_cast<std::uint32_t>(sorted[vertex + usedFrom[vertex]++]));
      vertex = nameOf(edges[path.back()].to);
      const std::uint32_t seen = placeInPath[vertex];
      if (seen == kOffPath) continue;
      visit(std::span(path).subspan(seen));
      for (const std::uint32_t left : std::span(vertices).subspan(seen)) {
        placeInPath[left] = kOffPath;
      }
      vertices.resize(seen);
      path.resize(seen);
    }
  }
}

}  // namespace voxpipe
