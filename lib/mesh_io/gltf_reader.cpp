#include <cmath>
#include <numeric>

#include <fmt/core.h>
#include <glm/mat3x3.hpp>

#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/gltf_pose.hpp"
#include "voxpipe/mesh_io/mesh_readers.hpp"

namespace voxpipe {
namespace {

using namespace gltf;

/// Corners of triangles plus vertices, over all instances: a small file can repeat a mesh often.
constexpr double kMaxPlacedElements = 4e8;

int attribute(const tinygltf::Primitive& primitive, const std::string& name) {
  const auto found = primitive.attributes.find(name);
  return found == primitive.attributes.end() ? -1 : found->second;
}

bool hasSurface(const tinygltf::Primitive& primitive) {
  return primitive.mode >= TINYGLTF_MODE_TRIANGLES && primitive.mode <= TINYGLTF_MODE_TRIANGLE_FAN;
}

void checkSize(const Document& document, const std::vector<Instance>& instances) {
  const tinygltf::Model& model = document.model();
  std::map<int, double> sizes;
  double total = 0;
  for (const Instance& instance : instances) {
    const auto [size, isNew] = sizes.try_emplace(instance.mesh);
    for (std::size_t i = 0;
         isNew && i < document.at(model.meshes, instance.mesh, "mesh").primitives.size(); ++i) {
      const tinygltf::Primitive& primitive = model.meshes[instance.mesh].primitives[i];
      for (const int accessor : {primitive.indices, attribute(primitive, "POSITION")}) {
        size->second +=
            accessor < 0
                ? 1
                : static_cast<double>(document.at(model.accessors, accessor, "accessor").count);
      }
    }
    total += size->second;
  }
  if (total > kMaxPlacedElements) {
    document.fail(
        fmt::format("its scene places {:.3g} vertices and indices, over the limit of {:g}", total,
                    kMaxPlacedElements));
  }
}

class Builder {
 public:
  Builder(Document& document, Assets& assets) : document_(document), assets_(assets) {
    mesh_.materials.clear();
  }

  void add(const tinygltf::Primitive& primitive, const Instance& instance, const Scene& scene) {
    if (attribute(primitive, "POSITION") < 0) return;
    Numbers positions = document_.accessor(attribute(primitive, "POSITION"), 3);
    applyMorphs(document_, primitive, instance, positions);
    transforms_ = skinTransforms(document_, primitive, instance, scene, positions.count);
    if (transforms_.empty()) transforms_ = {instance.toWorld};
    const std::size_t firstVertex = mesh_.positions.size();
    for (std::size_t i = 0; i < positions.count; ++i) {
      const Vec3 position =
          transformOf(i) * glm::dvec4(positions[i][0], positions[i][1], positions[i][2], 1);
      if (!std::isfinite(position.x + position.y + position.z)) {
        document_.fail("a vertex is not finite");
      }
      mesh_.positions.push_back(position);
    }
    if (!hasSurface(primitive)) return;

    const glm::dmat3 linear(transformOf(0));
    const bool isMirrored = glm::dot(glm::cross(linear[0], linear[1]), linear[2]) < 0;
    triangles_ = trianglesOf(primitive, positions.count, isMirrored);
    firstTriangle_ = mesh_.triangles.size();
    appendTriangles(mesh_.triangles, firstVertex);
    const auto [material, uvSet] = materialOf(primitive.material);
    mesh_.triangleMaterials.resize(mesh_.triangles.size(), material);

    const auto optional = [&](const std::string& name, std::size_t width) {
      return document_.attribute(primitive.attributes, name, width, positions.count);
    };
    const Numbers uvs = optional(fmt::format("TEXCOORD_{}", std::max(uvSet, 0)), 2);
    if (uvs.count == 0 && uvSet >= 0) {
      assets_.warn(
          fmt::format("{}: a textured mesh has no TEXCOORD_{}; using the material's colour",
                      document_.name(), uvSet));
    }
    addUvs(uvs);
    addNormals(optional("NORMAL", 3), isMirrored);
    addColors(optional("COLOR_0", 3), firstVertex);
  }

  Mesh finish() && {
    if (!mesh_.colors.empty()) mesh_.colors.resize(mesh_.positions.size());
    for (auto* optional : {&mesh_.triangleUvs, &mesh_.triangleNormals}) {
      if (!optional->empty()) optional->resize(mesh_.triangles.size(), kNoCorners);
    }
    return std::move(mesh_);
  }

 private:
  std::vector<Corners> trianglesOf(const tinygltf::Primitive& primitive, std::size_t vertexCount,
                                   bool isMirrored) {
    std::vector<std::uint32_t> indices(primitive.indices < 0 ? vertexCount : 0);
    std::iota(indices.begin(), indices.end(), 0);
    if (primitive.indices >= 0) {
      for (const double index : document_.accessor(primitive.indices, 1).values) {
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

  void appendTriangles(std::vector<Corners>& all, std::size_t firstIndex) const {
    const auto base = static_cast<std::uint32_t>(firstIndex);
    all.resize(firstTriangle_, kNoCorners);
    for (const auto& [a, b, c] : triangles_) all.push_back({base + a, base + b, base + c});
  }

  /// The mesh's material, and its set of UVs.
  std::pair<std::uint32_t, int> materialOf(int index) {
    const auto [entry, isNew] = materials_.try_emplace(index, mesh_.materials.size(), 0);
    if (isNew) entry->second.second = addMaterial(document_, index, mesh_, assets_);
    return entry->second;
  }

  void addUvs(const Numbers& uvs) {
    if (uvs.count > 0) appendTriangles(mesh_.triangleUvs, mesh_.uvs.size());
    for (std::size_t i = 0; i < uvs.count; ++i) {
      mesh_.uvs.emplace_back(finiteOrZero(uvs[i][0]), finiteOrZero(1 - uvs[i][1]));
    }
  }

  void addNormals(const Numbers& normals, bool isMirrored) {
    if (normals.count > 0) appendTriangles(mesh_.triangleNormals, mesh_.normals.size());
    for (std::size_t i = 0; i < normals.count; ++i) {
      // The inverse transpose up to scale, which also exists for a flattening transform.
      const glm::dmat3 linear(transformOf(i));
      const glm::dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                                 glm::cross(linear[0], linear[1]));
      const Vec3 normal =
          unitOrZero(cofactors * Vec3(normals[i][0], normals[i][1], normals[i][2])) *
          (isMirrored ? -1.0 : 1.0);
      mesh_.normals.emplace_back(finiteOrZero(normal.x), finiteOrZero(normal.y),
                                 finiteOrZero(normal.z));
    }
  }

  void addColors(const Numbers& colors, std::size_t firstVertex) {
    if (colors.count > 0) mesh_.colors.resize(firstVertex);
    for (std::size_t i = 0; i < colors.count; ++i) {
      mesh_.colors.emplace_back(Color{toSrgb(colors[i][0]), toSrgb(colors[i][1]),
                                      toSrgb(colors[i][2]),
                                      toByte(colors.width == 4 ? colors[i][3] : 1)});
    }
  }

  Document& document_;
  Assets& assets_;
  Mesh mesh_;
  std::map<int, std::pair<std::uint32_t, int>> materials_;
  // Of the primitive that is being added.
  std::vector<glm::dmat4> transforms_;  // One for all vertices, or one for each.
  std::vector<Corners> triangles_;
  std::size_t firstTriangle_ = 0;
};

}  // namespace

bool looksLikeGltf(std::string_view start) {
  return start.starts_with("glTF") || (trim(start).starts_with('{') && !hasBinaryData(start));
}

Mesh readGltf(ByteSource& source, Assets& assets) {
  Document document(source, assets);
  const Scene scene = sceneOf(document);
  if (scene.instances.empty()) document.fail("its scene places no meshes, so it has no faces");
  checkSize(document, scene.instances);
  Builder builder(document, assets);
  for (const Instance& instance : scene.instances) {
    for (const tinygltf::Primitive& primitive : document.model().meshes[instance.mesh].primitives) {
      builder.add(primitive, instance, scene);
    }
  }
  return std::move(builder).finish();
}

}  // namespace voxpipe
