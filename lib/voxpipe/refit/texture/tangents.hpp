#pragma once

#include "voxpipe/refit/common/triangle_mesh.hpp"

namespace voxpipe::refit {

/// A mesh with what each of its corners has.
struct ShadedMesh : TriangleMesh {
  std::vector<glm::vec3> normals;
  std::vector<glm::vec2> uvs;
  /// Toward growing u. No chart is mirrored, so v grows along normal x tangent.
  std::vector<glm::vec3> tangents;
};

/// As MikkTSpace has them (Mikkelsen 2008), which glTF names and which some readers compute anew:
/// the mean by angle, over the corners that agree in vertex, normal and UV.
std::vector<glm::vec3> findTangents(const ShadedMesh& mesh);

}  // namespace voxpipe::refit
