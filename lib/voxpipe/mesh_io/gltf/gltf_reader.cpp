#include <cmath>
#include <numeric>

#include <glm/mat3x3.hpp>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/common/normals.hpp"
#include "voxpipe/mesh_io/gltf/gltf_pose.hpp"
#include "voxpipe/mesh_io/gltf/gltf_size.hpp"

namespace voxpipe {
namespace {

using namespace gltf;

bool hasSurface(const tinygltf::Primitive& primitive) {
  return primitive.mode >= TINYGLTF_MODE_TRIANGLES && primitive.mode <= TINYGLTF_MODE_TRIANGLE_FAN;
}

class GltfBuilder {
 public:
  GltfBuilder(Document& document, const Scene& scene, Assets& assets)
      : document_(document), scene_(scene), assets_(assets) {
    mesh_.materials.clear();
  }

  void add(const Instance& instance) {
    // An opaque material ignores the alpha of vertex colours, so it cannot share them with another.
    std::map<std::pair<VerticesKey, bool>, Vertices> placed;
    for (const tinygltf::Primitive& primitive :
         document_.model().meshes[instance.mesh].primitives) {
      if (!primitive.attributes.contains("POSITION")) continue;
      const bool hasAlpha = !isOpaque(document_, primitive.material);
      const auto [entry, isNew] = placed.try_emplace({verticesOf(primitive), hasAlpha});
      if (isNew) entry->second = addVertices(primitive, instance, hasAlpha);
      if (primitive.mode == TINYGLTF_MODE_POINTS) assets_.declareCloud();
      if (hasSurface(primitive)) addTriangles(primitive, entry->second);
    }
  }

  Mesh finish() && {
    if (!mesh_.colors.empty()) mesh_.colors.resize(mesh_.positions.size());
    for (auto* optional : {&mesh_.triangleUvs, &mesh_.triangleNormals}) {
      if (!optional->empty()) optional->resize(mesh_.triangles.size(), kNoCorners);
    }
    return std::move(mesh_);
  }

 private:
  /// Where a primitive's vertices start in each of the mesh's lists that they are in.
  struct Vertices {
    std::size_t count = 0;
    bool isMirrored = false;
    std::size_t firstPosition = 0;
    std::optional<std::size_t> firstNormal;
    std::map<int, std::optional<std::size_t>> firstUvOfSet;
  };

  Vertices addVertices(const tinygltf::Primitive& primitive, const Instance& instance,
                       bool hasAlpha) {
    Numbers positions = document_.accessor(primitive.attributes.at("POSITION"), 3);
    applyMorphs(document_, primitive, instance, positions);
    transforms_ = skinTransforms(document_, primitive, instance, scene_, positions.count);
    if (transforms_.empty()) transforms_ = {instance.toWorld};
    const glm::dmat3 linear(transformOf(0));
    Vertices vertices{positions.count,
                      glm::dot(glm::cross(linear[0], linear[1]), linear[2]) < 0,
                      mesh_.positions.size(),
                      std::nullopt,
                      {}};
    for (std::size_t i = 0; i < positions.count; ++i) {
      throwIfCancelledAt(i);
      const Vec3 position =
          transformOf(i) * glm::dvec4(positions[i][0], positions[i][1], positions[i][2], 1);
      if (!std::isfinite(position.x + position.y + position.z)) {
        document_.fail("a vertex is not finite");
      }
      mesh_.positions.push_back(position);
    }
    const Numbers normals = document_.attribute(primitive.attributes, "NORMAL", 3, positions.count);
    if (normals.count > 0) vertices.firstNormal = mesh_.normals.size();
    addNormals(normals, vertices.isMirrored);
    addColors(document_.attribute(primitive.attributes, "COLOR_0", 3, positions.count),
              vertices.firstPosition, hasAlpha);
    return vertices;
  }

  void addTriangles(const tinygltf::Primitive& primitive, Vertices& vertices) {
    const std::vector<Corners> triangles =
        trianglesOf(primitive, vertices.count, vertices.isMirrored);
    const std::size_t firstTriangle = mesh_.triangles.size();
    const auto append = [&](std::vector<Corners>& all, std::optional<std::size_t> firstIndex) {
      if (!firstIndex) return;
      const auto base = static_cast<std::uint32_t>(*firstIndex);
      all.resize(firstTriangle, kNoCorners);
      for (std::size_t step = 0; const auto& [a, b, c] : triangles) {
        throwIfCancelledAt(step++);
        all.push_back({base + a, base + b, base + c});
      }
    };
    append(mesh_.triangles, vertices.firstPosition);
    append(mesh_.triangleNormals, vertices.firstNormal);
    const auto [material, uvSet] = materialOf(primitive.material);
    mesh_.triangleMaterials.resize(mesh_.triangles.size(), material);

    const std::string uvName = fmt::format("TEXCOORD_{}", uvSet.number);
    const auto [firstUv, isNew] = vertices.firstUvOfSet.try_emplace(uvSet.number);
    if (isNew) {
      firstUv->second =
          addUvs(document_.attribute(primitive.attributes, uvName, 2, vertices.count));
    }
    append(mesh_.triangleUvs, firstUv->second);
    if (!firstUv->second && uvSet.isNeeded) {
      assets_.warn(fmt::format("{}: a textured mesh has no {}; using the material's colour",
                               document_.name(), uvName));
    }
  }

  std::vector<Corners> trianglesOf(const tinygltf::Primitive& primitive, std::size_t vertexCount,
                                   bool isMirrored) {
    std::vector<std::uint32_t> indices(primitive.indices < 0 ? vertexCount : 0);
    std::iota(indices.begin(), indices.end(), 0);
    if (primitive.indices >= 0) {
      const Numbers numbers = document_.accessor(primitive.indices, 1);
      indices.reserve(numbers.values.size());
      for (std::size_t step = 0; const double index : numbers.values) {
        throwIfCancelledAt(step++);
        if (!(index >= 0 && index < static_cast<double>(vertexCount))) {
          document_.fail(fmt::format("accessor {} has index {}, but there are {} vertices",
                                     primitive.indices, index, vertexCount));
        }
        indices.push_back(static_cast<std::uint32_t>(index));
      }
    }
    std::vector<Corners> triangles;
    for (std::size_t i = 2; i < indices.size();
         i += primitive.mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1) {
      throwIfCancelledAt(i);
      Corners corners{indices[primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN ? 0 : i - 2],
                      indices[i - 1], indices[i]};
      if (isMirrored != (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP && i % 2 == 1)) {
        std::swap(corners[1], corners[2]);
      }
      // Repeated indices only stitch strips together.
      if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0]) {
        triangles.push_back(corners);
      }
    }
    return triangles;
  }

  const glm::dmat4& transformOf(std::size_t vertex) const {
    return transforms_[std::min(vertex, transforms_.size() - 1)];
  }

  /// The mesh's material, and its set of UVs.
  std::pair<std::uint32_t, UvSet> materialOf(int index) {
    const auto [entry, isNew] = materials_.try_emplace(index, mesh_.materials.size(), UvSet{});
    if (isNew) entry->second.second = addMaterial(document_, index, mesh_, assets_);
    return entry->second;
  }

  /// Returns where they start.
  std::optional<std::size_t> addUvs(const Numbers& uvs) {
    if (uvs.count == 0) return std::nullopt;
    for (std::size_t i = 0; i < uvs.count; ++i) {
      throwIfCancelledAt(i);
      mesh_.uvs.emplace_back(finiteOrZero(uvs[i][0]), finiteOrZero(1 - uvs[i][1]));
    }
    return mesh_.uvs.size() - uvs.count;
  }

  void addNormals(const Numbers& normals, bool isMirrored) {
    for (std::size_t i = 0; i < normals.count; ++i) {
      throwIfCancelledAt(i);
      mesh_.normals.push_back(turnedNormal(cofactorsOf(glm::dmat3(transformOf(i))),
                                           {normals[i][0], normals[i][1], normals[i][2]},
                                           isMirrored));
    }
  }

  void addColors(const Numbers& colors, std::size_t firstVertex, bool hasAlpha) {
    if (colors.count > 0) mesh_.colors.resize(firstVertex);
    for (std::size_t i = 0; i < colors.count; ++i) {
      throwIfCancelledAt(i);
      mesh_.colors.emplace_back(Color{toSrgb(colors[i][0]), toSrgb(colors[i][1]),
                                      toSrgb(colors[i][2]),
                                      toByte(hasAlpha && colors.width == 4 ? colors[i][3] : 1)});
    }
  }

  Document& document_;
  const Scene& scene_;
  Assets& assets_;
  Mesh mesh_;
  std::map<int, std::pair<std::uint32_t, UvSet>> materials_;
  // Of the vertices that are being added.
  std::vector<glm::dmat4> transforms_;  // One for all vertices, or one for each.
};

}  // namespace

bool looksLikeGltf(std::string_view start) {
  return start.starts_with("glTF") || (trim(start).starts_with('{') && !hasBinaryData(start));
}

Mesh readGltf(ByteSource& source, Assets& assets) {
  Document document(source, assets);
  const Scene scene = sceneOf(document);
  if (scene.instances.empty()) document.fail("its scene places no meshes, so it has no faces");
  checkSize(document, scene);
  GltfBuilder builder(document, scene, assets);
  for (const Instance& instance : scene.instances) builder.add(instance);
  return std::move(builder).finish();
}

}  // namespace voxpipe
