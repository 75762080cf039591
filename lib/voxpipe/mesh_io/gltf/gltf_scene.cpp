#include "voxpipe/mesh_io/gltf/gltf_scene.hpp"

#include <utility>

#include <glm/gtc/quaternion.hpp>

#include "voxpipe/core/format.hpp"

namespace voxpipe::gltf {
namespace {

/// Each is null, or has three numbers; the rotation has four.
glm::dmat4 composed(const double* translation, const double* q, const double* scale) {
  glm::dmat4 matrix(1);
  if (q != nullptr) matrix = glm::mat4_cast(glm::normalize(glm::dquat(q[3], q[0], q[1], q[2])));
  for (int axis = 0; axis < 3; ++axis) {
    if (scale != nullptr) matrix[axis] *= scale[axis];
    if (translation != nullptr) matrix[3][axis] = translation[axis];
  }
  return matrix;
}

glm::dmat4 transformOf(const tinygltf::Node& node) {
  if (node.matrix.size() == 16) {
    glm::dmat4 matrix(1);
    for (int i = 0; i < 16; ++i) matrix[i / 4][i % 4] = node.matrix[i];
    return matrix;
  }
  const auto given = [](const std::vector<double>& numbers, std::size_t count) {
    return numbers.size() == count ? numbers.data() : nullptr;
  };
  return composed(given(node.translation, 3), given(node.rotation, 4), given(node.scale, 3));
}

/// Where the node's mesh stands in the node: once, or as EXT_mesh_gpu_instancing says.
std::vector<glm::dmat4> placesIn(const tinygltf::Node& node, Document& document) {
  const tinygltf::Value& attributes =
      member(extension(node.extensions, "EXT_mesh_gpu_instancing"), "attributes");
  std::map<std::string, int> accessors;
  for (const char* name : {"TRANSLATION", "ROTATION", "SCALE"}) {
    if (member(attributes, name).IsInt()) accessors[name] = indexOr(member(attributes, name), 0);
  }
  if (accessors.empty()) return {glm::dmat4(1)};
  const std::size_t count =
      document.at(document.model().accessors, accessors.begin()->second, "accessor").count;
  const Numbers moves = document.attribute(accessors, "TRANSLATION", 3, count);
  const Numbers turns = document.attribute(accessors, "ROTATION", 4, count);
  const Numbers scales = document.attribute(accessors, "SCALE", 3, count);
  std::vector<glm::dmat4> places;
  for (std::size_t i = 0; i < count && i <= kMaxNodeVisits; ++i) {
    const auto of = [i](const Numbers& numbers) {
      return numbers.count > 0 ? numbers[i] : nullptr;
    };
    places.push_back(composed(of(moves), of(turns), of(scales)));
  }
  return places;
}

bool hides(const tinygltf::Node& node) {
  const tinygltf::Value& visible =
      member(extension(node.extensions, "KHR_node_visibility"), "visible");
  return visible.IsBool() && !visible.Get<bool>();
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
  Document& document;
  Scene scene;
  std::size_t visits = 0;

  void count() {
    if (++visits <= kMaxNodeVisits) return;
    document.fail(fmt::format("its scene is over the limit of {} placed nodes", kMaxNodeVisits),
                  ErrorKind::kLimit);
  }

  void place(const tinygltf::Node& node, const glm::dmat4& nodeToWorld) {
    for (bool isFirst = true; const glm::dmat4& place : placesIn(node, document)) {
      if (!std::exchange(isFirst, false)) count();
      const glm::dmat4 toWorld = nodeToWorld * place;
      // A scale of zero is how a part is hidden.
      if (node.skin >= 0 || glm::dmat3(toWorld) != glm::dmat3(0)) {
        scene.instances.push_back({node.mesh, toWorld, &node});
      }
    }
  }

  /// Hidden nodes are visited too, since they may be joints.
  void visit(int index, const glm::dmat4& parent, bool isHidden, int depth) {
    if (depth > kMaxNodeDepth) {
      document.fail(fmt::format("its nodes form a cycle, or are nested deeper than the limit of {}",
                                kMaxNodeDepth),
                    ErrorKind::kLimit);
    }
    count();
    const tinygltf::Node& node = document.at(document.model().nodes, index, "node");
    const glm::dmat4 toWorld = parent * transformOf(node);
    scene.nodeToWorld[index] = toWorld;
    isHidden |= hides(node);
    if (node.mesh >= 0 && !isHidden) place(node, toWorld);
    for (const int child : node.children) visit(child, toWorld, isHidden, depth + 1);
  }
};

}  // namespace

Scene sceneOf(Document& document) {
  const tinygltf::Model& model = document.model();
  Walk walk{document, {{}, std::vector(model.nodes.size(), glm::dmat4(1))}};
  for (const int root : rootsOf(document)) walk.visit(root, glm::dmat4(1), false, 1);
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
