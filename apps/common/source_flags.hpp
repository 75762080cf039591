#pragma once

#include "common/trees.hpp"
#include "voxpipe/pipeline/source.hpp"

namespace voxpipe::app {

/// The options that say how a mesh becomes a tree, for voxelize and voxbake.
class SourceFlags {
 public:
  explicit SourceFlags(OptionSet& set);

  /// Throws OptionConflict. `palette` is the program's --palette.
  void check(const Option& palette) const;
  /// `program` opens the tree of --like.
  SourceOptions resolve(Program& program) const;
  const std::string& likePath() const { return grid_.likePath(); }

 private:
  void addFillOptions(OptionSet& set);
  void addColorOptions(OptionSet& set);

  SourceOptions options_;
  std::string assetRoot_;
  const Option& resolution_;
  GridOptions grid_;
  const Option* close_ = nullptr;
  const Option* texture_ = nullptr;
  const Option* color_ = nullptr;
  const Option* noColor_ = nullptr;
  const Option* interior_ = nullptr;
  const Option* normals_ = nullptr;
  const Option* points_ = nullptr;
};

}  // namespace voxpipe::app
