#include "voxpipe/meshing/sharp/sharp.hpp"

#include "voxpipe/meshing/common/corners.hpp"
#include "voxpipe/surface/contour.hpp"
#include "voxpipe/tree/nearest_voxel.hpp"

namespace voxpipe {
namespace {

/// For each vertex, the sum of the area vectors of this brick's triangles around it.
std::vector<Vec3> facingsOf(const Contour& contour) {
  std::vector<Vec3> facings(contour.vertices.size(), Vec3(0));
  for (const Corners& corners : contour.triangles) {
    const auto at = [&](int i) { return Vec3(contour.vertices[corners[i]].place); };
    const Vec3 area = glm::cross(at(1) - at(0), at(2) - at(0));
    for (const std::uint32_t corner : corners) facings[corner] += area;
  }
  return facings;
}

}  // namespace

Patch makeSharpPatch(const Neighbourhood<Brick>& bricks, const SurfaceAround& surface, Coord key,
                     const MeshPlan& plan) {
  const Contour& contour = contourBrick(
      surface, key,
      {plan.sharpTolerance, plan.options.separateTouching ? std::optional(plan.grid) : std::nullopt,
       plan.flatSides});
  const bool needsFacings = plan.options.shade || plan.channels.has(Channel::kNormal);
  const std::vector<Vec3> facings = needsFacings ? facingsOf(contour) : std::vector<Vec3>();
  const bool needsValues = !plan.channels.empty() || plan.hasMaterials();
  const Coord corner = key << kBrickShift;
  const auto leafAt = [&](Coord cell) { return bricks.inner(cell >> kLeafShift); };

  const bool splitsNormals =
      plan.hasCornerNormals && plan.options.corners == MeshOptions::Corners::kSplit;

  Patch patch;
  if (plan.hasCornerNormals) patch.chunk.cornerNormals = contour.cornerNormals();
  patch.chunk.positions.reserve(contour.vertices.size());
  std::vector<std::uint32_t> materials;
  for (std::uint32_t i = 0; i < contour.vertices.size(); ++i) {
    const Contour::Vertex& vertex = contour.vertices[i];
    const Vec3 place = Vec3(vertex.place) + 0.5;
    Value value;
    if (const std::optional<Coord> cell =
            needsValues ? nearestVoxel(place, leafAt) : std::nullopt) {
      value = leafAt(*cell).value(slotIndex(*cell));
    }
    if (needsFacings) {
      // The two sides of a thin part share one stored normal.
      if (glm::dot(value.normal(), facings[i]) < 0) value.setNormal(-value.normal());
      if (!value.hasNormal()) value.setNormal(facings[i]);
      if (!value.hasNormal()) value.setNormal({0, 1, 0});
      if (plan.options.shade) value.setColor(shaded(value.color(), value.normal()));
    }
    patch.addVertex(toVec3(corner) + place, Look::of(value, plan.channels), plan);
    // A vertex on a crease is split in any case, and each side must keep its own normal.
    if (vertex.isShared && (!splitsNormals || vertex.normal != glm::vec3(0))) {
      patch.shared.emplace_back(i, VertexKey{corner + vertex.sample, vertex.variant, {}});
    }
    if (plan.hasMaterials()) materials.push_back(plan.materialOf[value.material()]);
  }
  patch.chunk.faces.reserve(contour.triangles.size());
  for (const auto& [a, b, c] : contour.triangles) {
    patch.chunk.faces.push_back({a, b, c, kNoVertex});
    if (!plan.hasMaterials()) continue;
    patch.chunk.faceMaterials.push_back(materials[materials[b] == materials[c] ? b : a]);
  }
  settleCorners(patch, plan);
  return patch;
}

}  // namespace voxpipe
