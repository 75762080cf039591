#pragma once

#include <glm/mat4x4.hpp>

#include "voxpipe/mesh_io/gltf_document.hpp"

namespace voxpipe::gltf {

inline constexpr int kMaxNodeDepth = 1024;
inline constexpr std::size_t kMaxNodeVisits = std::size_t{1} << 20;

struct Instance {
  int mesh;
  glm::dmat4 toWorld;
};

/// The meshes that the default scene shows. Without scenes, those of all root nodes; without
/// nodes, every mesh once.
std::vector<Instance> listInstances(const Document& document);

}  // namespace voxpipe::gltf
