#pragma once

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/pipeline/bake/file_marks.hpp"
#include "voxpipe/pipeline/color_choices.hpp"
#include "voxpipe/pipeline/mesh_export.hpp"
#include "voxpipe/pipeline/source.hpp"

namespace voxpipe::bake {

/// Goes up whenever the same source and options may give other files, or a record changes its form.
inline constexpr int kResultVersion = 2;

/// How one set of outputs is made from a source.
struct Recipe {
  SourceOptions source;
  /// The bytes of `source.texture` that `identity` stands for.
  std::string texture;
  ColorChoices colors;
  int lods = 0;
  LodOptions lod;
  /// Of a mesh or a tree.
  std::string format = "glb";
  MeshChoices mesh;
  /// Follows the source's name in those of the outputs.
  std::string suffix;
  /// Differs between any two recipes that may give other files.
  Hash identity{};

  std::string product() const { return suffix + '.' + format; }

  /// The main output of a level, in the folder that mirrors the source's.
  std::string outputName(const std::string& sourcePath, int level) const {
    const std::string name = sourcePath.substr(sourcePath.rfind('/') + 1);
    return name.substr(0, name.rfind('.')) + suffix +
           (level > 0 ? "_lod" + std::to_string(level) : "") + '.' +
           (format == "atlas" ? "png" : format);
  }
};

using Recipes = std::vector<std::shared_ptr<const Recipe>>;

}  // namespace voxpipe::bake
