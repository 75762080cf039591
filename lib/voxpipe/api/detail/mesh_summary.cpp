#include "voxpipe/api/detail/mesh_summary.hpp"

#include <cmath>

#include "voxpipe/core/disjoint_sets.hpp"
#include "voxpipe/geometry/mesh_transform.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe::api {
namespace {

/// Corners at the same place become one. Exporters write 1e-16 for a zero here and there, so places
/// are compared in steps of a billionth of the model's reach, which is finer than a float.
std::vector<Corners> weldCorners(const Mesh& mesh, const WorldBox& bounds) {
  constexpr double kSteps = 0x1p30;
  const Vec3 reach = glm::max(glm::abs(bounds.low), glm::abs(bounds.high));
  const double step = std::max({reach.x, reach.y, reach.z, 1e-200}) / kSteps;
  std::vector<Point> points;
  points.reserve(mesh.positions.size());
  for (const Vec3& position : mesh.positions) {
    // A position that no face uses may lie anywhere.
    const Vec3 steps = glm::clamp(position / step, -kSteps, kSteps);
    points.push_back({std::llround(steps.x), std::llround(steps.y), std::llround(steps.z)});
  }
  return weld(points, mesh.triangles);
}

void countVerticesAndParts(const std::vector<Corners>& welded, std::size_t positions,
                           MeshSummary& summary) {
  DisjointSets parts(positions);
  std::vector<bool> isUsed(positions);
  for (std::size_t step = 0; const Corners& corners : welded) {
    throwIfCancelledAt(step++);
    if (hasRepeatedCorner(corners)) continue;
    for (const std::uint32_t corner : corners) {
      isUsed[corner] = true;
      parts.join(corners[0], corner);
    }
  }
  for (std::uint32_t vertex = 0; vertex < positions; ++vertex) {
    if (!isUsed[vertex]) continue;
    ++summary.vertices;
    if (parts.find(vertex) == vertex) ++summary.parts;
  }
}

void listMaterials(const Mesh& mesh, MeshSummary& summary) {
  std::vector<bool> isUsed(mesh.materials.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) isUsed[mesh.materialOf(i)] = true;
  std::set<const Image*> images;
  for (std::size_t i = 0; i < mesh.materials.size(); ++i) {
    if (!isUsed[i]) continue;
    const Material& material = mesh.materials[i];
    const bool isDefault =
        material.name.empty() && !material.texture.image && material.color == Color{};
    if (!isDefault) summary.materials.push_back(material.name);
    for (const Texture* texture : {&material.texture, &material.opacity, &material.emissionMap}) {
      const Image* image = texture->image.get();
      if (image != nullptr && images.insert(image).second) {
        summary.textures.push_back({image->width, image->height});
      }
    }
  }
}

}  // namespace

MeshSurvey surveyMesh(const Mesh& mesh) {
  MeshSurvey survey;
  MeshSummary& summary = survey.summary;
  const auto [low, high] = cornersOf(mesh);
  summary.bounds = {low, high};
  summary.triangles = mesh.triangles.size();
  if (mesh.triangles.empty()) {
    summary.vertices = mesh.positions.size();
    return survey;
  }
  listMaterials(mesh, summary);

  const std::vector<Corners> welded = weldCorners(mesh, summary.bounds);
  countVerticesAndParts(welded, mesh.positions.size(), summary);
  bool facesAgree = true;
  EdgeTable(welded, mesh.positions.size())
      .forEachEdge([&](std::uint32_t /*low*/, std::span<const EdgeUse> uses) {
        if (uses.size() % 2 == 1) ++summary.openEdges;
        if (uses.size() > 2) ++summary.nonManifoldEdges;
        facesAgree &= uses.size() == 2 && uses[0].runsUp(welded) != uses[1].runsUp(welded);
      });

  double volume = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    const Vec3& first = mesh.positions[a];
    const Vec3 area = glm::cross(mesh.positions[b] - first, mesh.positions[c] - first) / 2.0;
    survey.area += glm::length(area);
    volume += glm::dot(first - summary.bounds.low, area) / 3;
  }
  if (facesAgree && summary.parts == 1) survey.volume = std::abs(volume);
  return survey;
}

}  // namespace voxpipe::api
