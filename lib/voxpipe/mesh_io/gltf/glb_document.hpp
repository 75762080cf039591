#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <glm/vec4.hpp>

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/geometry/mesh_sink.hpp"

namespace voxpipe::gltf {

/// Triangles as glTF stores them. Each attribute is empty or has an entry for each position.
struct Primitive {
  std::vector<glm::vec3> positions;
  std::vector<glm::vec3> normals;
  std::vector<glm::vec4> tangents;
  std::vector<glm::vec2> uvs;                        // From the top left.
  std::vector<std::array<std::uint16_t, 4>> colors;  // In linear light.
  /// For each material, its triangles.
  std::vector<std::vector<std::uint32_t>> indices;
};

/// Writes one mesh, and the layout's colliders. With atlases, each primitive has the one in its own
/// place as texture; `pngs` are those and then the normal map. Without materials there is one, with
/// the default properties.
void writeGlb(std::span<const Primitive> primitives, std::span<const std::string> pngs,
              const MeshLayout& layout, ByteSink& sink);

}  // namespace voxpipe::gltf
