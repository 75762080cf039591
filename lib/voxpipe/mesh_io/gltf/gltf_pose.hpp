#pragma once

#include "voxpipe/mesh_io/gltf/gltf_scene.hpp"

namespace voxpipe::gltf {

/// Moves the positions by the morph targets' default weights.
void applyMorphs(Document& document, const tinygltf::Primitive& primitive, const Instance& instance,
                 Numbers& positions);

/// For each vertex, its transform by the joints as they stand; empty if it has no skin.
std::vector<glm::dmat4> skinTransforms(Document& document, const tinygltf::Primitive& primitive,
                                       const Instance& instance, const Scene& scene,
                                       std::size_t vertexCount);

}  // namespace voxpipe::gltf
