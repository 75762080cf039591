#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <glm/mat4x4.hpp>

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/geometry/mesh.hpp"

/// What the helpers for FBX, DAE, 3DS and 3MF reply. They open no file, and only name textures.
namespace voxpipe::scenes {

using Transform = glm::dmat4;

/// An image, and how UVs find its pixels.
struct Map {
  /// A path as the file gives it, or the name of an embedded image; empty if there is no map.
  std::string name;
  /// Into Scene::images, if it is embedded.
  std::optional<std::uint32_t> image;
  Texture mapping;
};

struct Surface {
  std::string name;
  Color color;
  Color emission{0, 0, 0};
  MaterialProperties properties;
  Map colorMap;
  Map opacityMap;
  Map emissionMap;
  /// Whether the colour map's alpha may cut the surface out.
  bool mayBeCutOut = true;
};

/// Triangles of one surface. Each list has three entries for each, or none.
struct Part {
  std::uint32_t surface = 0;
  std::vector<Vec3> positions;
  std::vector<glm::vec3> normals;
  std::vector<glm::vec2> uvs;
  std::vector<Color> colors;
};

struct Instance {
  Transform transform;  // To world units, Y up.
  std::uint64_t part;
};

struct Scene {
  std::vector<std::string> warnings;
  std::vector<std::string> images;  // As files.
  std::vector<Surface> surfaces;
  std::vector<Part> parts;
  std::vector<Instance> instances;
};

inline constexpr std::size_t kMaxInstances = std::size_t{1} << 22;

/// (x, y, z) becomes (x, z, -y).
inline constexpr Transform kZUpToYUp{1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1};

void writeScene(const Scene& scene, ByteSink& sink);

/// Checks every count and index, but not that the numbers of parts and instances are finite.
Scene parseScene(std::string_view bytes);

}  // namespace voxpipe::scenes
