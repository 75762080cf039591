#pragma once

#include <vector>

#include "libexec/3mf/package.hpp"
#include "voxpipe/mesh_io/scenes/scene.hpp"

namespace voxpipe::threemf {

inline constexpr std::uint32_t kNone = UINT32_MAX;

/// A build item, or a component of an object.
struct Reference {
  std::uint32_t object;
  std::string entry;  // Of the model that has the object, if that is another.
  scenes::Transform transform;
};

struct Triangle {
  Corners vertices;
  std::uint32_t group;
  Corners properties;
};

struct Object {
  /// Not a support, nor a slicer's helper volume.
  bool isShown = true;
  bool hasBeams = false;
  bool hasSlices = false;
  std::vector<Vec3> vertices;
  std::vector<Triangle> triangles;
  std::vector<Reference> components;
};

/// One choice of a group; which members count depends on the group's kind.
struct Property {
  std::string name{};
  Color color{};
  glm::vec2 uv{0};
  std::vector<double> shares{};
  std::vector<std::uint32_t> layers{};
  float metal = 0;
  float roughness = 1;
};

struct Group {
  enum class Kind { kMaterials, kColors, kUvs, kMixtures, kLayers, kFinishes };

  Kind kind;
  /// The texture of UVs, the materials of mixtures, or the finishes of materials.
  std::uint32_t source = kNone;
  /// The materials that are mixed, or the group of each layer.
  std::vector<std::uint32_t> members{};
  /// For each layer above the first.
  std::vector<bool> multiplies{};
  std::vector<Property> properties{};
};

struct TextureFile {
  std::string entry;
  Wrap wrapU;
  Wrap wrapV;
};

/// One .model entry, by the ids of its resources. Only the indices of vertices are checked.
struct Model {
  double millimetres = 1;  // In its unit.
  std::map<std::uint32_t, Object> objects;
  std::map<std::uint32_t, Group> groups;
  std::map<std::uint32_t, TextureFile> textures;
  std::vector<Reference> items;
};

/// The entry of the model that has the build.
std::string findRootModel(Package& package);

Model parseModel(Package& package, std::string_view entry);

}  // namespace voxpipe::threemf
