#include "voxpipe/voxelize/inside/caps.hpp"

#include <algorithm>
#include <span>

namespace voxpipe {
namespace {

/// Holes are ignored, smallest first, while each is below the first figure in square cells and all
/// together are below the second as a share of the mesh.
constexpr double kPinholeArea = 4;
constexpr double kPinholeShare = 0.001;

/// Halving keeps all but a few triangles short, where a fan would make every one long.
void span(std::span<const std::uint32_t> chain, bool isWholeLoop, std::vector<Cap>& caps) {
  if (chain.size() < 3) return;
  const std::size_t middle = chain.size() / 2;
  const int rim =
      (middle + 2 == chain.size() ? 1 : 0) | (middle == 1 ? 2 : 0) | (isWholeLoop ? 4 : 0);
  caps.push_back({{chain.back(), chain[middle], chain.front()},
                  static_cast<std::uint8_t>(rim),
                  true,
                  isWholeLoop});
  span(chain.first(middle + 1), false, caps);
  span(chain.subspan(middle), false, caps);
}

}  // namespace

std::vector<Cap> capHoles(const std::vector<Point>& points, const ShelledMesh& mesh) {
  double meshArea = 0;
  for (const Shell& shell : mesh.shells) meshArea += shell.area;
  std::vector<OpenEdge> edges(mesh.openEdges.size());
  std::ranges::transform(mesh.openEdges, edges.begin(), &ShellEdge::edge);

  struct Hole {
    double area;
    std::size_t begin;
    std::size_t end;
  };
  std::vector<Cap> caps;
  std::vector<Hole> holes;
  forEachLoop(edges, [&](std::span<const std::uint32_t> loop) {
    std::vector<std::uint32_t> vertices(loop.size());
    std::ranges::transform(loop, vertices.begin(), [&](std::uint32_t i) { return edges[i].from; });
    Hole hole{0, caps.size(), 0};
    span(vertices, true, caps);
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
