#include "voxpipe/mesh_io/gltf/gltf_pose.hpp"

#include "voxpipe/core/format.hpp"

namespace voxpipe::gltf {
namespace {

std::vector<glm::dmat4> jointTransforms(Document& document, const tinygltf::Skin& skin,
                                        const Scene& scene) {
  const Numbers inverseBinds =
      skin.inverseBindMatrices < 0 ? Numbers{} : document.accessor(skin.inverseBindMatrices, 16);
  std::vector<glm::dmat4> joints;
  for (const int node : skin.joints) {
    glm::dmat4 inverseBind(1);
    for (int i = 0; i < 16 && joints.size() < inverseBinds.count; ++i) {
      inverseBind[i / 4][i % 4] = inverseBinds[joints.size()][i];
    }
    joints.push_back(document.at(scene.nodeToWorld, node, "node") * inverseBind);
  }
  return joints;
}

}  // namespace

void applyMorphs(Document& document, const tinygltf::Primitive& primitive, const Instance& instance,
                 Numbers& positions) {
  const std::vector<double>& weights = weightsOf(document, instance);
  for (std::size_t target = 0; target < std::min(weights.size(), primitive.targets.size());
       ++target) {
    if (weights[target] == 0) continue;
    const Numbers moves =
        document.attribute(primitive.targets[target], "POSITION", 3, positions.count);
    for (std::size_t i = 0; i < 3 * moves.count; ++i) {
      positions.values[i / 3 * positions.width + i % 3] += weights[target] * moves[i / 3][i % 3];
    }
  }
}

std::vector<glm::dmat4> skinTransforms(Document& document, const tinygltf::Primitive& primitive,
                                       const Instance& instance, const Scene& scene,
                                       std::size_t vertexCount) {
  if (instance.node == nullptr || instance.node->skin < 0 ||
      !primitive.attributes.contains("JOINTS_0")) {
    return {};
  }
  const std::vector<glm::dmat4> joints = jointTransforms(
      document, document.at(document.model().skins, instance.node->skin, "skin"), scene);
  std::vector<glm::dmat4> transforms(vertexCount, glm::dmat4(0));
  for (int set = 0; primitive.attributes.contains(fmt::format("JOINTS_{}", set)); ++set) {
    const Numbers indices =
        document.attribute(primitive.attributes, fmt::format("JOINTS_{}", set), 4, vertexCount);
    const Numbers weights =
        document.attribute(primitive.attributes, fmt::format("WEIGHTS_{}", set), 4, vertexCount);
    for (std::size_t i = 0; i < 4 * weights.count; ++i) {
      const double index = indices[i / 4][i % 4];
      if (weights[i / 4][i % 4] == 0) continue;
      if (!(index >= 0 && index < static_cast<double>(joints.size()))) {
        document.fail(fmt::format("a vertex has joint {}, which its skin lacks", index));
      }
      transforms[i / 4] += joints[static_cast<std::size_t>(index)] * weights[i / 4][i % 4];
    }
  }
  // The last entry is the sum of the weights.
  for (glm::dmat4& transform : transforms) {
    transform = transform[3][3] > 0 ? transform / transform[3][3] : instance.toWorld;
  }
  return transforms;
}

}  // namespace voxpipe::gltf
