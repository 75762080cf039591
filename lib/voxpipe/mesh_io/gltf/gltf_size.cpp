#include "voxpipe/mesh_io/gltf/gltf_size.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"

namespace voxpipe::gltf {
namespace {

constexpr double kMaxPlacedElements = 4e8;
/// What a primitive, or one of its attributes, costs however small it is.
constexpr double kOverhead = 16;

struct MeshSize {
  double elements = 0;
  double vertices = 0;
  double vertexArrays = 0;
};

double countOf(const Document& document, int accessor) {
  return accessor < 0 ? 0
                      : static_cast<double>(
                            document.at(document.model().accessors, accessor, "accessor").count);
}

MeshSize sizeOf(const Document& document, const tinygltf::Mesh& mesh) {
  MeshSize size;
  std::set<VerticesKey> seen;
  for (const tinygltf::Primitive& primitive : mesh.primitives) {
    const auto& attributes = primitive.attributes;
    size.elements +=
        kOverhead * static_cast<double>(1 + attributes.size() + primitive.targets.size());
    if (!attributes.contains("POSITION")) continue;
    const double vertices = countOf(document, attributes.at("POSITION"));
    size.elements += primitive.indices < 0 ? vertices : countOf(document, primitive.indices);
    if (!seen.insert(verticesOf(primitive)).second) continue;
    const auto sets = std::ranges::count_if(attributes, [](const auto& entry) {
      return entry.first.starts_with("JOINTS_") || entry.first.starts_with("TEXCOORD_");
    });
    size.elements += vertices * std::max(static_cast<double>(sets), 1.0);
    size.vertices += vertices;
    size.vertexArrays += 1;
  }
  return size;
}

/// The work of morphing and skinning.
double costOfPose(const Document& document, const Instance& instance, const MeshSize& size) {
  double cost = 0;
  for (const double weight : weightsOf(document, instance)) {
    cost += weight == 0 ? 1 : 1 + size.vertices;
  }
  if (instance.node == nullptr || instance.node->skin < 0) return cost;
  const tinygltf::Skin& skin = document.at(document.model().skins, instance.node->skin, "skin");
  return cost + size.vertexArrays * (static_cast<double>(skin.joints.size()) +
                                     countOf(document, skin.inverseBindMatrices));
}

}  // namespace

void checkSize(const Document& document, const Scene& scene) {
  std::map<int, MeshSize> sizes;
  double total = 0;
  for (const Instance& instance : scene.instances) {
    const auto [size, isNew] = sizes.try_emplace(instance.mesh);
    if (isNew) {
      size->second = sizeOf(document, document.at(document.model().meshes, instance.mesh, "mesh"));
    }
    total += size->second.elements + costOfPose(document, instance, size->second);
    if (total > kMaxPlacedElements) {
      document.fail(fmt::format("its scene is over the limit of {:g} placed vertices and indices",
                                kMaxPlacedElements),
                    ErrorKind::kLimit);
    }
  }
}

}  // namespace voxpipe::gltf
