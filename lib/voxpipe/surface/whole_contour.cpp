#include "voxpipe/surface/whole_contour.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/window.hpp"

namespace voxpipe {

std::vector<BrickTriangleSet> contourWhole(const Tree& tree, bool withCornerNormals) {
  constexpr double kTolerance = 0.03;
  VOXPIPE_ASSERT(tree.info().channels.has(Channel::kSurface));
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
      for (const Corners& corners : set.triangles) set.normals.push_back(contour.normalOf(corners));
      if (!withCornerNormals) return;
      set.cornerNormals.reserve(3 * set.triangles.size());
      for (const glm::vec3& normal : contour.cornerNormals()) {
        set.cornerNormals.push_back(packNormal(normal));
      }
    });
  }
  std::erase_if(sets, [](const BrickTriangleSet& set) { return set.triangles.empty(); });
  return sets;
}

}  // namespace voxpipe
