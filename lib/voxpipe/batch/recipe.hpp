#pragma once

#include <cmath>

#include "voxpipe/batch/file_marks.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/pipeline/color_choices.hpp"
#include "voxpipe/pipeline/mesh_export.hpp"
#include "voxpipe/pipeline/source.hpp"

namespace voxpipe::batch {

/// Goes up whenever the same source and options may give other files, or a record changes its form.
inline constexpr int kResultVersion = 4;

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

  /// Whether its levels are simplified from the one tree, and not meshed from coarser ones.
  bool simplifies() const { return mesh.refit.simplifies(); }

  /// Each level has the name of its file, half the budget of the last, and no colliders.
  MeshChoices meshOf(const std::string& sourcePath, int level) const {
    MeshChoices own = mesh;
    const std::string file = outputName(sourcePath, level);
    own.name = toValidUtf8(file.substr(0, file.rfind('.')));
    RefitOptions& refit = own.refit;
    if (refit.triangles) {
      refit.triangles = std::max(*refit.triangles >> level, std::min(*refit.triangles, 12));
    }
    if (refit.error) refit.error = std::ldexp(*refit.error, level);
    if (refit.textureSize && simplifies()) {
      refit.textureSize =
          std::max(*refit.textureSize >> (level + 1) / 2, std::min(*refit.textureSize, 128));
    }
    if (level > 0) own.colliders.reset();
    return own;
  }

  /// The main output of a level, in the folder that mirrors the source's.
  std::string outputName(const std::string& sourcePath, int level) const {
    const std::string name = sourcePath.substr(sourcePath.rfind('/') + 1);
    return name.substr(0, name.rfind('.')) + suffix +
           (level > 0 ? "_lod" + std::to_string(level) : "") + '.' +
           (format == "atlas" ? "png" : format);
  }
};

using Recipes = std::vector<std::shared_ptr<const Recipe>>;

}  // namespace voxpipe::batch
