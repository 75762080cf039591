#include "voxpipe/mesh_io/scenes/placing.hpp"

#include <cmath>

#include <glm/mat3x3.hpp>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/common/normals.hpp"

namespace voxpipe::scenes {
namespace {

constexpr std::size_t kMaxPlacedTriangles = std::size_t{1} << 26;

/// The first triangle that has an attribute fills in the gap before it.
void addCorners(std::vector<Corners>& corners, const Mesh& mesh, std::size_t first,
                std::size_t count) {
  corners.resize(mesh.triangles.size(), kNoCorners);
  for (auto i = static_cast<std::uint32_t>(first); i < first + count; i += 3) {
    corners.push_back({i, i + 1, i + 2});
  }
}

void place(const Part& part, const Transform& transform, Mesh& mesh) {
  const glm::dmat3 linear(transform);
  const glm::dmat3 cofactors = cofactorsOf(linear);
  if (cofactors == glm::dmat3(0)) return;
  const bool isMirrored = glm::dot(linear[0], cofactors[0]) < 0;

  const std::size_t firstTriangle = mesh.triangles.size();
  const std::size_t count = part.positions.size();
  if (!part.uvs.empty()) addCorners(mesh.triangleUvs, mesh, mesh.uvs.size(), count);
  if (!part.normals.empty()) addCorners(mesh.triangleNormals, mesh, mesh.normals.size(), count);
  addCorners(mesh.triangles, mesh, mesh.positions.size(), count);
  mesh.triangleMaterials.resize(mesh.triangles.size(), part.surface);
  for (std::vector<Corners>* corners : {&mesh.triangleUvs, &mesh.triangleNormals}) {
    if (!corners->empty()) corners->resize(mesh.triangles.size(), kNoCorners);
  }

  if (!part.colors.empty()) {
    mesh.colors.resize(mesh.positions.size());
    mesh.colors.insert(mesh.colors.end(), part.colors.begin(), part.colors.end());
  }
  for (std::size_t step = 0; const Vec3& position : part.positions) {
    throwIfCancelledAt(step++);
    const Vec3& placed = mesh.positions.emplace_back(linear * position + Vec3(transform[3]));
    if (!std::isfinite(placed.x + placed.y + placed.z)) throw Error("a vertex is not finite");
  }
  for (const glm::vec2& uv : part.uvs) {
    mesh.uvs.emplace_back(finiteOrZero(uv.x), finiteOrZero(uv.y));
  }
  for (std::size_t step = 0; const glm::vec3& normal : part.normals) {
    throwIfCancelledAt(step++);
    mesh.normals.push_back(turnedNormal(cofactors, normal, isMirrored));
  }
  for (std::size_t i = firstTriangle; isMirrored && i < mesh.triangles.size(); ++i) {
    flipTriangle(mesh, i);
  }
}

}  // namespace

Mesh placeParts(const Scene& scene) {
  std::size_t triangles = 0;
  for (const Instance& instance : scene.instances) {
    triangles += scene.parts[instance.part].positions.size() / 3;
    if (triangles > kMaxPlacedTriangles) {
      throw Error(
          ErrorKind::kLimit,
          fmt::format("its scene is over the limit of {} placed triangles", kMaxPlacedTriangles));
    }
  }
  Mesh mesh;
  mesh.materials.resize(scene.surfaces.size());
  mesh.positions.reserve(3 * triangles);
  mesh.triangles.reserve(triangles);
  for (const auto& [transform, part] : scene.instances) place(scene.parts[part], transform, mesh);
  if (!mesh.colors.empty()) mesh.colors.resize(mesh.positions.size());
  return mesh;
}

}  // namespace voxpipe::scenes
