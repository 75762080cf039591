#pragma once

#include <glm/mat4x4.hpp>

#include "voxpipe/mesh_io/gltf/gltf_document.hpp"

namespace voxpipe::gltf {

inline constexpr int kMaxNodeDepth = 1024;
inline constexpr std::size_t kMaxNodeVisits = std::size_t{1} << 20;

struct Instance {
  int mesh;
  glm::dmat4 toWorld;
  const tinygltf::Node* node = nullptr;
};

struct Scene {
  std::vector<Instance> instances;
  std::vector<glm::dmat4> nodeToWorld;
};

/// The meshes that the default scene shows. Without scenes, those of all root nodes; without
/// nodes, every mesh once.
Scene sceneOf(Document& document);

/// Of the morph targets of the instance's mesh.
const std::vector<double>& weightsOf(const Document& document, const Instance& instance);

}  // namespace voxpipe::gltf
