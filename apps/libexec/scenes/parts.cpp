#include "libexec/scenes/parts.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "voxpipe/geometry/triangulate.hpp"

namespace voxpipe::scenes {
namespace {

Vec3 toVec3(const aiVector3D& v) { return {v.x, v.y, v.z}; }

std::vector<Vec3> positionsOf(const aiMesh& mesh, std::span<const Transform> skin) {
  std::vector<Vec3> positions(mesh.mVertices != nullptr ? mesh.mNumVertices : 0);
  for (std::size_t i = 0; i < positions.size(); ++i) {
    positions[i] = toVec3(mesh.mVertices[i]);
    if (!skin.empty()) positions[i] = Vec3(skin[i] * glm::dvec4(positions[i], 1));
  }
  return positions;
}

/// Three vertices for each triangle.
std::vector<unsigned> cornersOf(const aiMesh& mesh, const std::vector<Vec3>& positions) {
  std::vector<unsigned> corners;
  std::vector<Vec3> outline;
  for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
    if (face.mNumIndices < 3) continue;
    outline.clear();
    for (const unsigned vertex : std::span(face.mIndices, face.mNumIndices)) {
      if (vertex >= positions.size()) {
        throw Error(
            fmt::format("a face uses vertex {}, but its mesh has {}", vertex, positions.size()));
      }
      const Vec3& position = outline.emplace_back(positions[vertex]);
      if (!std::isfinite(position.x + position.y + position.z))
        throw Error("a vertex is not finite");
    }
    if (outline.size() == 3) {
      corners.insert(corners.end(), face.mIndices, face.mIndices + 3);
      continue;
    }
    for (const Corners& triangle : triangulate(outline)) {
      for (const std::uint32_t corner : triangle) corners.push_back(face.mIndices[corner]);
    }
  }
  return corners;
}

bool isGrey(Color color) { return color.r == color.g && color.g == color.b; }

/// Exporters write a layer that nobody painted as all white or all black, and baked shade as greys.
std::vector<Color> colorsOf(const aiColor4D* layer, const std::vector<unsigned>& corners,
                            Color base) {
  std::vector<Color> colors;
  colors.reserve(corners.size());
  const auto byte = [](float part) { return toByte(std::isfinite(part) ? part : 1); };
  for (const unsigned vertex : corners) {
    colors.push_back({byte(layer[vertex].r), byte(layer[vertex].g), byte(layer[vertex].b)});
  }
  for (const Color blank : {Color{}, Color{0, 0, 0}}) {
    if (std::ranges::count(colors, blank) == std::ssize(colors)) return {};
  }
  if (isGrey(base) || !std::ranges::all_of(colors, isGrey)) return colors;
  for (Color& color : colors) {
    const auto shaded = [shade = toLinear(color.r)](std::uint8_t part) {
      return toSrgb(toLinear(part) * shade);
    };
    color = {shaded(base.r), shaded(base.g), shaded(base.b)};
  }
  return colors;
}

}  // namespace

Part partOf(const aiMesh& mesh, const Surface& surface, unsigned uvSet,
            std::span<const Transform> skin) {
  const std::vector<Vec3> positions = positionsOf(mesh, skin);
  std::vector<unsigned> corners = cornersOf(mesh, positions);
  for (std::size_t i = 0; !skin.empty() && i < corners.size(); i += 3) {
    const Transform& pose = skin[corners[i]];
    const bool isMirrored = glm::dot(Vec3(pose[0]), glm::cross(Vec3(pose[1]), Vec3(pose[2]))) < 0;
    if (isMirrored) std::swap(corners[i + 1], corners[i + 2]);
  }
  const aiVector3D* uvs = mesh.mTextureCoords[mesh.HasTextureCoords(uvSet) ? uvSet : 0];

  Part part;
  part.positions.reserve(corners.size());
  for (const unsigned vertex : corners) {
    part.positions.push_back(positions[vertex]);
    if (uvs != nullptr) part.uvs.emplace_back(uvs[vertex].x, uvs[vertex].y);
    if (mesh.mNormals == nullptr) continue;
    const Vec3 normal = toVec3(mesh.mNormals[vertex]);
    part.normals.emplace_back(skin.empty() ? normal : Vec3(skin[vertex] * glm::dvec4(normal, 0)));
  }
  if (mesh.HasVertexColors(0)) part.colors = colorsOf(mesh.mColors[0], corners, surface.color);
  return part;
}

}  // namespace voxpipe::scenes
