#include "voxpipe/voxelize/inside/caps.hpp"

#include <algorithm>
#include <span>
#include <unordered_map>

namespace voxpipe {
namespace {

/// Holes are ignored, smallest first, while each is below the first figure in square cells and all
/// together are below the second as a share of the mesh.
constexpr double kPinholeArea = 4;
constexpr double kPinholeShare = 0.001;

/// Calls `visit(std::span<const std::uint32_t>)` for loops that use every edge once and no vertex
/// twice. As many open edges enter each vertex as leave it, so a walk can always go on.
template <class Visit>
void forEachLoop(std::vector<OpenEdge>& edges, Visit&& visit) {
  std::ranges::stable_sort(edges, {}, &OpenEdge::from);
  std::unordered_map<std::uint32_t, std::size_t> nextEdgeFrom;
  for (std::size_t i = edges.size(); i-- > 0;) nextEdgeFrom[edges[i].from] = i;

  std::vector<std::uint32_t> path;
  std::unordered_map<std::uint32_t, std::size_t> placeInPath;
  for (std::size_t first = 0; first < edges.size(); ++first) {
    std::uint32_t vertex = edges[first].from;
    while (!path.empty() || nextEdgeFrom[vertex] == first) {
      placeInPath[vertex] = path.size();
      path.push_back(vertex);
      vertex = edges[nextEdgeFrom[vertex]++].to;
      if (const auto seen = placeInPath.find(vertex); seen != placeInPath.end()) {
        const std::size_t start = seen->second;
        visit(std::span<const std::uint32_t>(path).subspan(start));
        for (; path.size() > start; path.pop_back()) placeInPath.erase(path.back());
      }
    }
  }
}

/// Halving keeps all but a few triangles short, where a fan would make every one long.
void span(std::span<const std::uint32_t> chain, bool isWholeLoop, std::vector<Cap>& caps) {
  if (chain.size() < 3) return;
  const std::size_t middle = chain.size() / 2;
  const int rim =
      (middle + 2 == chain.size() ? 1 : 0) | (middle == 1 ? 2 : 0) | (isWholeLoop ? 4 : 0);
  caps.push_back(
      {{chain.back(), chain[middle], chain.front()}, static_cast<std::uint8_t>(rim), true});
  span(chain.first(middle + 1), false, caps);
  span(chain.subspan(middle), false, caps);
}

}  // namespace

std::vector<Cap> capHoles(const std::vector<Point>& points, std::vector<OpenEdge> edges,
                          double meshArea) {
  struct Hole {
    double area;
    std::size_t begin;
    std::size_t end;
  };
  std::vector<Cap> caps;
  std::vector<Hole> holes;
  forEachLoop(edges, [&](std::span<const std::uint32_t> loop) {
    Hole hole{0, caps.size(), 0};
    span(loop, true, caps);
    for (hole.end = hole.begin; hole.end < caps.size(); ++hole.end) {
      hole.area += glm::length(areaVector(triangleAt(points, caps[hole.end].corners)));
    }
    holes.push_back(hole);
  });

  std::ranges::stable_sort(holes, {}, &Hole::area);
  double ignored = 0;
  for (const Hole& hole : holes) {
    ignored += hole.area;
    if (hole.area > kPinholeArea || ignored > kPinholeShare * meshArea) break;
    for (std::size_t i = hole.begin; i < hole.end; ++i) caps[i].matters = false;
  }
  return caps;
}

}  // namespace voxpipe
