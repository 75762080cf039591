#pragma once

#include "voxpipe/api/api.hpp"
#include "voxpipe/batch/file_marks.hpp"

namespace voxpipe::batch {

/// Goes up whenever the same source and options may give other files, or a record changes its form.
inline constexpr int kResultVersion = 6;

/// How one set of outputs is made from a source, as the user asked for it.
struct RecipeOptions {
  /// Of a mesh or of a tree.
  std::string format = "glb";
  /// Follows the source's name in the names of the outputs.
  std::string suffix{};
  api::SourceOptions source{};
  /// Its palette applies to meshes too. Its format and box are not used.
  api::TreeFileOptions colors{};
  /// Its `levels` counts the outputs beyond the first.
  api::CoarsenOptions lods{.levels = 0};
  /// Its format and name are not used.
  api::MeshRequest mesh{};
};

/// Those options, settled for every source and level.
class Recipe {
 public:
  /// Throws Error if the asset root is not a folder.
  explicit Recipe(RecipeOptions options);

  const RecipeOptions& options() const { return options_; }
  /// The cache key. It differs between any two recipes that may give other files, and not between
  /// two spellings of the same options.
  const Hash& identity() const { return identity_; }
  /// The suffix and format, which tell the results of one source apart.
  std::string product() const { return options_.suffix + '.' + options_.format; }

  bool writesMeshes() const;
  /// Whether its levels are all simplified from the first tree, and not meshed from coarser ones.
  bool simplifies() const { return options_.mesh.triangles || options_.mesh.error; }

  /// The main output of a level, in the folder that mirrors the source's.
  std::string outputName(const std::string& sourcePath, int level) const;
  /// Each level is named after its file and has half the triangles of the one before. Only the
  /// first has colliders.
  api::MeshRequest meshRequest(const std::string& sourcePath, int level) const;

 private:
  RecipeOptions options_;
  Hash identity_;
};

using Recipes = std::vector<std::shared_ptr<const Recipe>>;

}  // namespace voxpipe::batch
