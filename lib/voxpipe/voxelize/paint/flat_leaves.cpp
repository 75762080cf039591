#include "voxpipe/voxelize/paint/flat_leaves.hpp"

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/voxelize/paint/footprints.hpp"
#include "voxpipe/voxelize/paint/nearest_kernel.hpp"

namespace voxpipe {

void FlatLeaves::find(const BrickTriangles& brick, const Mask& leaves, std::int64_t margin) {
  const Model& model = brick.model;
  // In cells from a leaf's centre: its cells with their margin, and the points nearest to those.
  const double cellReach = 0.501 + static_cast<double>(margin) / kUnitsPerCell;
  const double reach = 3.5 + cellReach;
  const double sampleReach = 3.5 + 1.74 * cellReach;
  varied_ = {};
  Mask seen;
  for (std::size_t step = 0; const std::uint32_t index : brick.indices) {
    throwIfCancelledAt(step++);
    const Triangle triangle = model.surfaceTriangle(index, brick.corner);
    const Mask near = leavesAround(triangle, margin) & leaves & ~varied_;
    if (near.none()) continue;
    const TriangleFrame frame = frameOf(triangle);
    const Vec3 normal = glm::cross(frame.first, frame.second);
    const double thickness = reach * (std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z));
    const TriangleColor color(model.mesh, index);
    const int leastAlpha = model.leastAlpha[model.mesh.materialOf(index)];
    const Footprints footprints(frame, color, sampleReach);
    near.forEach([&](int leaf) {
      const Vec3 centre = toVec3(slotCoord(leaf) * 8) + 4.0;
      if (std::abs(glm::dot(centre - frame.corner, normal)) > thickness ||
          frame.isBeside(centre, reach)) {
        return;
      }
      const std::optional<Color> own = footprints.soleColorAround(centre);
      if (!own || own->a < leastAlpha || (seen.test(leaf) && *own != colors_[leaf])) {
        return varied_.set(leaf);
      }
      seen.set(leaf);
      colors_[leaf] = *own;
    });
  }
  varied_ |= leaves & ~seen;
}

}  // namespace voxpipe
