#include "voxpipe/mesh_io/gltf/gltf_scene.hpp"

#include <fmt/core.h>
#include <glm/gtc/quaternion.hpp>

namespace voxpipe::gltf {
namespace {

glm::dmat4 transformOf(const tinygltf::Node& node) {
  glm::dmat4 matrix(1);
  if (node.matrix.size() == 16) {
    for (int i = 0; i < 16; ++i) matrix[i / 4][i % 4] = node.matrix[i];
    return matrix;
  }
  if (const auto& q = node.rotation; q.size() == 4) {
    matrix = glm::mat4_cast(glm::normalize(glm::dquat(q[3], q[0], q[1], q[2])));
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (node.scale.size() == 3) matrix[axis] *= node.scale[axis];
    if (node.translation.size() == 3) matrix[3][axis] = node.translation[axis];
  }
  return matrix;
}

std::vector<int> rootsOf(const Document& document) {
  const tinygltf::Model& model = document.model();
  if (!model.scenes.empty()) {
    return document.at(model.scenes, std::max(model.defaultScene, 0), "scene").nodes;
  }
  std::set<int> children;
  for (const tinygltf::Node& node : model.nodes) {
    children.insert(node.children.begin(), node.children.end());
  }
  std::vector<int> roots;
  for (int i = 0; i < static_cast<int>(model.nodes.size()); ++i) {
    if (!children.contains(i)) roots.push_back(i);
  }
  return roots;
}

struct Walk {
  const Document& document;
  Scene scene;
  std::size_t visits = 0;

  void visit(int index, const glm::dmat4& parent, int depth) {
    if (depth > kMaxNodeDepth) {
      document.fail(fmt::format("its nodes form a cycle, or are nested deeper than the limit of {}",
                                kMaxNodeDepth));
    }
    if (++visits > kMaxNodeVisits) {
      document.fail(fmt::format("its scene is over the limit of {} placed nodes", kMaxNodeVisits));
    }
    const tinygltf::Node& node = document.at(document.model().nodes, index, "node");
    const glm::dmat4 toWorld = parent * transformOf(node);
    scene.nodeToWorld[index] = toWorld;
    // A scale of zero is how a part is hidden.
    const bool isHidden = node.skin < 0 && glm::dmat3(toWorld) == glm::dmat3(0);
    if (node.mesh >= 0 && !isHidden) scene.instances.push_back({node.mesh, toWorld, &node});
    for (const int child : node.children) visit(child, toWorld, depth + 1);
  }
};

}  // namespace

Scene sceneOf(const Document& document) {
  const tinygltf::Model& model = document.model();
  Walk walk{document, {{}, std::vector(model.nodes.size(), glm::dmat4(1))}};
  for (const int root : rootsOf(document)) walk.visit(root, glm::dmat4(1), 1);
  for (int i = 0; model.nodes.empty() && i < static_cast<int>(model.meshes.size()); ++i) {
    walk.scene.instances.push_back({i, glm::dmat4(1)});
  }
  return std::move(walk.scene);
}

const std::vector<double>& weightsOf(const Document& document, const Instance& instance) {
  const bool hasOwn = instance.node != nullptr && !instance.node->weights.empty();
  return hasOwn ? instance.node->weights : document.model().meshes[instance.mesh].weights;
}

}  // namespace voxpipe::gltf
