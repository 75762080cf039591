#include "voxpipe/surface/whole_contour.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {
namespace {

/// The mean of its corners' normals; or, across a crease, that which is nearest to its own.
std::uint32_t normalOf(const Contour& contour, const Corners& corners) {
  const auto at = [&](int i) -> const Contour::Vertex& { return contour.vertices[corners[i]]; };
  const glm::vec3 own = glm::cross(at(1).place - at(0).place, at(2).place - at(0).place);
  glm::vec3 best(0);
  for (int i = 0; i < 3; ++i) {
    if (glm::dot(at(i).normal, own) > glm::dot(best, own)) best = at(i).normal;
  }
  glm::vec3 sum(0);
  for (int i = 0; i < 3; ++i) {
    if (glm::dot(at(i).normal, best) > 0.95F) sum += at(i).normal;
  }
  return packNormal(best == glm::vec3(0) ? own : sum);
}

}  // namespace

std::vector<BrickTriangleSet> contourWhole(const Tree& tree) {
  constexpr double kTolerance = 0.03;
  std::vector<BrickTriangleSet> sets;
  RegionWindow window(streamOf(tree), kAdjacentRegions);
  while (const std::optional<Coord> key = window.advance()) {
    const SurfaceAround surface(tree, *key);
    const std::size_t first = sets.size();
    surface.bricksWithCubes().forEach([&](int slot) {
      sets.push_back({*key * 8 + slotCoord(slot), {}, {}, {}});
    });
    parallelFor(sets.size() - first, [&](std::size_t i) {
      BrickTriangleSet& set = sets[first + i];
      const Contour& contour = contourBrick(surface, set.key, {kTolerance});
      set.vertices.resize(contour.vertices.size());
      std::ranges::transform(contour.vertices, set.vertices.begin(), &Contour::Vertex::place);
      set.triangles = contour.triangles;
      set.normals.reserve(set.triangles.size());
      for (const Corners& corners : set.triangles)
        set.normals.push_back(normalOf(contour, corners));
    });
  }
  std::erase_if(sets, [](const BrickTriangleSet& set) { return set.triangles.empty(); });
  return sets;
}

}  // namespace voxpipe
