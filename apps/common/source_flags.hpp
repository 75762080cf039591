#pragma once

#include "common/tree_flags.hpp"

namespace voxpipe::app {

/// The options that say how a mesh becomes a tree, for voxelize and voxbake.
class SourceFlags {
 public:
  explicit SourceFlags(OptionSet& set);

  /// Throws OptionError. `palette` is the program's --palette.
  void check(const Option& palette) const;
  /// `program` opens the tree of --like and the picture of --texture.
  api::SourceOptions resolve(Program& program) const;
  /// Of those two files; either may be empty.
  std::vector<std::string> paths() const { return {grid_.likePath(), texturePath_}; }

 private:
  void addFillOptions(OptionSet& set);
  void addColorOptions(OptionSet& set);

  api::SourceOptions options_;
  std::string texturePath_;
  const Option& resolution_;
  GridFlags grid_;
  const Option* close_ = nullptr;
  const Option* texture_ = nullptr;
  const Option* color_ = nullptr;
  const Option* noColor_ = nullptr;
  const Option* interior_ = nullptr;
  const Option* normals_ = nullptr;
};

}  // namespace voxpipe::app
