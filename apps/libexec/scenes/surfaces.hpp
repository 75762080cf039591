#pragma once

#include <map>

#include <assimp/scene.h>

#include "libexec/scenes/format.hpp"
#include "voxpipe/mesh_io/scenes/scene.hpp"

namespace voxpipe::scenes {

/// Adds the materials that are in use to a scene, with their embedded images.
class Surfaces {
 public:
  struct Entry {
    std::uint32_t surface;
    /// A part keeps one set of UVs: that of the material's chief map.
    unsigned uvSet;
  };

  Surfaces(const aiScene& source, Origin origin, Scene& scene)
      : source_(source), origin_(origin), scene_(scene) {}

  Entry of(unsigned material);

  /// Some exporters write transparency for opacity. Call it once all materials are added.
  void mendOpacities();

 private:
  Surface convert(const aiMaterial& material, std::optional<unsigned>& uvSet);
  Map mapOf(const aiMaterial& material, std::initializer_list<aiTextureType> types,
            std::optional<unsigned>& uvSet);
  std::optional<std::uint32_t> embeddedImage(const aiString& path);

  const aiScene& source_;
  Origin origin_;
  Scene& scene_;
  std::map<unsigned, Entry> entries_;
  std::map<const aiTexture*, std::uint32_t> images_;
};

}  // namespace voxpipe::scenes
