#pragma once

#include <optional>

#include "common/lod_flags.hpp"
#include "common/mesh_flags.hpp"
#include "common/result_flags.hpp"
#include "common/source_flags.hpp"
#include "voxpipe/batch/recipe.hpp"

namespace voxpipe::app {

/// The options that make a recipe. What is declared for voxelize, lod or mesh in their flags is
/// thereby an option of voxbake's command line and of its configuration too.
class RecipeFlags {
 public:
  /// Its options are all that follow in `set` before it returns.
  explicit RecipeFlags(OptionSet& set);

  /// Those that were given.
  std::vector<const Option*> given() const { return givenBetween(first_, end_); }

  /// Throws OptionError.
  void check() const;
  /// `program` opens the files that the options name.
  batch::RecipeOptions resolve(Program& program) const;

 private:
  bool writesMeshes() const;
  api::MeshRequest meshRequest() const;
  std::vector<const Option*> givenBetween(std::size_t first, std::size_t end) const;

  OptionSet& set_;
  std::string format_ = "glb";
  int lods_ = 0;
  std::optional<PaletteFlags> palette_;
  std::optional<SourceFlags> source_;
  std::optional<LodFlags> lod_;
  std::optional<MeshFlags> mesh_;
  // Places among the options of the set.
  std::size_t first_;
  std::size_t firstOfLod_;
  std::size_t firstOfMesh_;
  std::size_t end_;
};

}  // namespace voxpipe::app
