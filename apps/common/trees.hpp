#pragma once

#include "common/program.hpp"
#include "voxpipe/pipeline/color_choices.hpp"

namespace voxpipe::app {

/// Opens a tree in any format. With `showsProgress`, reading it drives the bar.
Stream openTree(Program& program, const std::string& path, bool showsProgress);

/// The usual [TREE] argument.
class TreeInput {
 public:
  explicit TreeInput(Program& program);

  Stream open() { return openTree(program_, path_, true); }
  const std::string& path() const { return path_; }
  std::string name() const { return nameOfInput(path_); }

 private:
  Program& program_;
  std::string path_ = "-";
};

/// --palette, --blocks and --dither, for every program that writes a tree.
class PaletteFlags {
 public:
  explicit PaletteFlags(OptionSet& options);

  const Option& palette() const { return palette_; }
  std::vector<std::string> paths() const { return {palettePath_, blocksPath_}; }

  /// Throws OptionConflict unless they have an effect on an output in this format. A program that
  /// `readsBlocks` has a use for them whatever it writes.
  void check(const std::string& format, bool readsBlocks = false) const;
  /// `program` opens the files.
  ColorChoices resolve(Program& program) const;

 private:
  std::string palettePath_;
  std::string blocksPath_;
  const Option& palette_;
  const Option& blocks_;
  const Option& dither_;
};

/// The options and steps of a program that writes a tree.
class TreeResult {
 public:
  explicit TreeResult(Program& program, bool readsBlocks = false);

  /// Checks the output, before any work. Without `format`, the path's extension decides.
  void prepare(const std::string& path, const std::string& format = {});

  const Option& palette() const { return flags_.palette(); }
  /// Of the files that its options name; some may be empty.
  std::vector<std::string> paths() const { return flags_.paths(); }
  /// As openTree, for a tree that this result is made of. From a file in the result's own format,
  /// its palette slots, parts and blocks come along. A program that only converts is `isCopy`, and
  /// says what of them is lost.
  Stream open(const std::string& path, bool showsProgress = true, TreeReadOptions options = {},
              bool isCopy = false) const;
  TreeOutput outputTo(const std::string& path) const;
  /// Returns whether the tree has any voxel.
  bool write(Stream tree, const std::optional<Box>& box = {});

 private:
  Program& program_;
  std::string format_;  // Empty if each path decides.
  std::string mainFormat_;
  bool readsBlocks_;
  PaletteFlags flags_;
  ColorChoices colors_;
};

/// -s, --origin and --like.
class GridOptions {
 public:
  GridOptions(OptionSet& options, const std::string& sizeHelp);

  const Option& size() const { return size_; }
  const Option& origin() const { return origin_; }
  const Option& like() const { return like_; }
  const std::string& likePath() const { return likePath_; }

  /// `program` opens the tree of --like.
  Grid grid(Program& program) const;

 private:
  Grid grid_;
  std::string likePath_;
  const Option& size_;
  const Option& origin_;
  const Option& like_;
};

const Option& addMaxSurfaceOption(OptionSet& options, double& limit);

}  // namespace voxpipe::app
