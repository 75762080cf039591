#include "voxpipe/geometry/mesh.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/error.hpp"

namespace voxpipe {
namespace {

template <class Vector>
bool allFinite(const std::vector<Vector>& vectors) {
  return std::ranges::all_of(vectors, [](const Vector& vector) {
    for (int i = 0; i < Vector::length(); ++i) {
      if (!std::isfinite(vector[i])) return false;
    }
    return true;
  });
}

bool allBelow(const std::vector<Corners>& triangles, std::size_t limit, bool mayBeMissing) {
  return std::ranges::all_of(triangles, [&](const Corners& corners) {
    return std::max({corners[0], corners[1], corners[2]}) < limit ||
           (mayBeMissing && corners == kNoCorners);
  });
}

}  // namespace

void validate(const Mesh& mesh) {
  if (mesh.triangles.empty()) throw Error("the mesh has no faces");
  if (mesh.triangles.size() > kMaxTriangles) {
    throw Error(ErrorKind::kLimit, "the mesh is over the limit of 2^30 faces");
  }
  if (!allFinite(mesh.positions) || !allFinite(mesh.uvs) || !allFinite(mesh.normals)) {
    throw Error("the mesh has a number that is not finite");
  }
  for (const Material& material : mesh.materials) {
    if (!material.properties.isValid()) throw Error("a material has a property out of range");
  }
  const auto fits = [](const auto& optional, const auto& required) {
    return optional.empty() || optional.size() == required.size();
  };
  if (!fits(mesh.colors, mesh.positions) || !fits(mesh.triangleUvs, mesh.triangles) ||
      !fits(mesh.triangleNormals, mesh.triangles) ||
      !fits(mesh.triangleMaterials, mesh.triangles)) {
    throw Error("the mesh has arrays of unequal length");
  }
  if (!allBelow(mesh.triangles, mesh.positions.size(), false) ||
      !allBelow(mesh.triangleUvs, mesh.uvs.size(), true) ||
      !allBelow(mesh.triangleNormals, mesh.normals.size(), true) || mesh.materials.empty() ||
      std::ranges::any_of(mesh.triangleMaterials,
                          [&](std::uint32_t index) { return index >= mesh.materials.size(); })) {
    throw Error("the mesh has an index that is out of range");
  }
}

void flipTriangle(Mesh& mesh, std::size_t triangle) {
  for (auto* indices : {&mesh.triangles, &mesh.triangleUvs, &mesh.triangleNormals}) {
    if (!indices->empty()) std::swap((*indices)[triangle][1], (*indices)[triangle][2]);
  }
}

void turnZUpToYUp(Mesh& mesh) {
  for (Vec3& position : mesh.positions) position = {position.x, position.z, -position.y};
  for (glm::vec3& normal : mesh.normals) normal = {normal.x, normal.z, -normal.y};
}

}  // namespace voxpipe
