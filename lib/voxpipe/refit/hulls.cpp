#include "voxpipe/refit/hulls.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/refit/hull/enclosing.hpp"
#include "voxpipe/refit/hull/grouping.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::refit {

std::vector<TriangleMesh> findHulls(const Tree& tree, const HullOptions& options) {
  const Box bounds = boundsOf(tree);
  if (bounds.empty()) return {};
  const Coord corner = ((bounds.min >> 1) + (bounds.max >> 1)) >> kBrickShift << kBrickShift;
  const std::vector<Block> blocks = cutIntoBlocks(tree, corner);
  const auto groups =
      groupBlocks(blocks, static_cast<std::size_t>(options.count), options.areBoxes);
  // The surface's vertices were rounded to steps, and a curve rises a little above its triangles.
  const int margin = tree.info().channels.has(Channel::kSurface) ? 4 : 0;

  std::vector<TriangleMesh> hulls(groups.size());
  parallelFor(hulls.size(), [&](std::size_t i) {
    const Polytope hull =
        options.areBoxes ? boxAround(groups[i], margin)
                         : enclose(groups[i], static_cast<std::size_t>(options.vertices), margin);
    for (const Spot& vertex : hull.vertices) {
      hulls[i].positions.push_back(toVec3(corner) + Vec3(vertex) / double{kStepsPerCell});
    }
    for (const Polytope::Face& face : hull.faces) hulls[i].triangles.push_back(face.corners);
  });
  return hulls;
}

}  // namespace voxpipe::refit
