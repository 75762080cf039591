#pragma once

#include <tuple>

#include "voxpipe/mesh_io/gltf/gltf_scene.hpp"

namespace voxpipe::gltf {

/// Primitives of a mesh for which this is equal have the same vertices, and they are placed once:
/// many exporters write one array of them, and a range of indices for each material.
inline auto verticesOf(const tinygltf::Primitive& primitive) {
  return std::tie(primitive.attributes, primitive.targets);
}
using VerticesKey = decltype(verticesOf(tinygltf::Primitive()));

/// Throws Error if placing the scene's meshes is too much work; a small file can repeat them often.
void checkSize(const Document& document, const Scene& scene);

}  // namespace voxpipe::gltf
