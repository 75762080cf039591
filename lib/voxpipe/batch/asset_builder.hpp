#pragma once

#include "voxpipe/batch/image_cache.hpp"
#include "voxpipe/batch/inputs.hpp"
#include "voxpipe/batch/recipe.hpp"

namespace voxpipe::batch {

/// Makes the outputs of one source by one recipe, through api/. It keeps the textures that it has
/// decoded for the next source.
class AssetBuilder {
 public:
  AssetBuilder(InputChecker& inputs, std::size_t textureBytes)
      : inputs_(inputs), images_(textureBytes) {}

  /// Level 0 of the source at this absolute path. Adds its searches and warnings to `result`, which
  /// must outlive the voxels.
  api::Voxels open(const std::string& path, const Recipe& recipe, Result& result);

  /// Adds every level of `tree` to `files`, in `folder`, and the figures and warnings to `result`.
  static void write(api::Voxels tree, const std::string& path, const Recipe& recipe,
                    const std::string& folder, OutputFiles& files, Result& result);

 private:
  InputChecker& inputs_;
  ImageCache images_;
};

}  // namespace voxpipe::batch
