#include "voxpipe/refit/texture/tangents.hpp"

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/disjoint_sets.hpp"

namespace voxpipe::refit {

std::vector<glm::vec3> findTangents(const ShadedMesh& mesh) {
  const std::vector<std::uint32_t> twins = findTwins(mesh);
  DisjointSets alike(twins.size());
  for (std::uint32_t corner = 0; corner < twins.size(); ++corner) {
    throwIfCancelledAt(corner);
    if (twins[corner] == kNone) continue;
    const std::uint32_t other = nextSide(twins[corner]);
    if (mesh.normals[corner] == mesh.normals[other] && mesh.uvs[corner] == mesh.uvs[other]) {
      alike.join(corner, other);
    }
  }
  const auto across = [&](std::uint32_t corner, const Vec3& direction) {
    const Vec3 normal = mesh.normals[corner];
    return unitOrZero(direction - normal * glm::dot(normal, direction));
  };
  std::vector<glm::vec3> tangents(twins.size(), glm::vec3(0));
  for (std::uint32_t corner = 0; corner < twins.size(); ++corner) {
    throwIfCancelledAt(corner);
    const auto stepTo = [&](std::uint32_t other) {
      return mesh.positions[mesh.vertexAt(other)] - mesh.positions[mesh.vertexAt(corner)];
    };
    const auto riseTo = [&](std::uint32_t other) {
      return double{mesh.uvs[other].y} - mesh.uvs[corner].y;
    };
    const Vec3 next = stepTo(nextSide(corner));
    const Vec3 previous = stepTo(previousSide(corner));
    const Vec3 alongU = next * riseTo(previousSide(corner)) - previous * riseTo(nextSide(corner));
    const double angle =
        std::acos(std::clamp(glm::dot(across(corner, next), across(corner, previous)), -1.0, 1.0));
    tangents[alike.find(corner)] += across(corner, alongU) * angle;
  }
  for (auto corner = static_cast<std::uint32_t>(twins.size()); corner-- > 0;) {
    throwIfCancelledAt(corner);
    const Vec3 tangent = across(corner, tangents[alike.find(corner)]);
    tangents[corner] = tangent != Vec3(0) ? tangent : across(corner, {0.6, 0.48, 0.64});
  }
  return tangents;
}

}  // namespace voxpipe::refit
