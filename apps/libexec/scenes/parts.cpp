#include "libexec/scenes/parts.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/geometry/triangulate.hpp"

namespace voxpipe::scenes {
namespace {

Vec3 toVec3(const aiVector3D& v) { return {v.x, v.y, v.z}; }

/// Positions and triangles alone, with polygons split as those of an OBJ are.
Mesh shapeOf(const aiMesh& mesh, std::span<const Transform> skin) {
  Mesh shape;
  shape.positions.resize(mesh.mVertices != nullptr ? mesh.mNumVertices : 0);
  for (std::size_t i = 0; Vec3 & position : shape.positions) {
    position = toVec3(mesh.mVertices[i]);
    if (!skin.empty()) position = Vec3(skin[i] * glm::dvec4(position, 1));
    ++i;
  }
  std::vector<Fan> fans;
  for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
    const std::span corners(face.mIndices, face.mNumIndices);
    if (corners.size() < 3) continue;
    for (const unsigned vertex : corners) {
      if (vertex >= shape.positions.size()) {
        throw Error(fmt::format("a face uses vertex {}, but its mesh has {}", vertex,
                                shape.positions.size()));
      }
      const Vec3& position = shape.positions[vertex];
      if (!std::isfinite(position.x + position.y + position.z)) {
        throw Error("a vertex is not finite");
      }
    }
    if (corners.size() > 3) {
      fans.push_back({static_cast<std::uint32_t>(shape.triangles.size()), face.mNumIndices - 2});
    }
    for (std::size_t i = 2; i < corners.size(); ++i) {
      shape.triangles.push_back({corners[0], corners[i - 1], corners[i]});
    }
  }
  retriangulate(shape, fans);
  return shape;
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
  const Mesh shape = shapeOf(mesh, skin);
  std::vector<unsigned> corners;
  for (const auto& [a, b, c] : shape.triangles) {
    const Transform& pose = skin.empty() ? Transform(1) : skin[a];
    const bool isMirrored = glm::dot(Vec3(pose[0]), glm::cross(Vec3(pose[1]), Vec3(pose[2]))) < 0;
    corners.insert(corners.end(), {a, isMirrored ? c : b, isMirrored ? b : c});
  }
  const aiVector3D* uvs = mesh.mTextureCoords[mesh.HasTextureCoords(uvSet) ? uvSet : 0];

  Part part;
  part.positions.reserve(corners.size());
  for (const unsigned vertex : corners) {
    part.positions.push_back(shape.positions[vertex]);
    if (uvs != nullptr) part.uvs.emplace_back(uvs[vertex].x, uvs[vertex].y);
    if (mesh.mNormals == nullptr) continue;
    const Vec3 normal = toVec3(mesh.mNormals[vertex]);
    part.normals.emplace_back(skin.empty() ? normal : Vec3(skin[vertex] * glm::dvec4(normal, 0)));
  }
  if (mesh.HasVertexColors(0)) part.colors = colorsOf(mesh.mColors[0], corners, surface.color);
  return part;
}

}  // namespace voxpipe::scenes
