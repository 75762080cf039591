#pragma once

#include "common/program.hpp"
#include "voxpipe/api/results.hpp"

namespace voxpipe::app {

/// The usual [TREE] argument.
class TreeInput {
 public:
  explicit TreeInput(Program& program);

  api::Voxels open(const api::TreeOpenOptions& options = {}) const {
    return api::openTree(program_.open(path_), options, program_.context());
  }

 private:
  Program& program_;
  std::string path_ = "-";
};

/// --palette, --blocks and --dither, for every program that writes a tree.
class PaletteFlags {
 public:
  explicit PaletteFlags(OptionSet& options);

  const Option& palette() const { return palette_; }
  /// Of the files that they name; some may be empty.
  std::vector<std::string> paths() const { return {palettePath_, blocksPath_}; }

  /// Throws OptionError unless they have an effect on an output in this format. A program that
  /// `readsBlocks` has a use for --blocks whatever it writes.
  void check(const std::string& format, bool readsBlocks = false) const;
  /// `program` opens the files.
  api::TreeFileOptions resolve(Program& program) const;

 private:
  std::string palettePath_;
  std::string blocksPath_;
  const Option& palette_;
  const Option& blocks_;
  const Option& dither_;
};

/// The options and the steps of a program that writes a tree.
class TreeResult {
 public:
  explicit TreeResult(Program& program, bool readsBlocks = false);

  const PaletteFlags& flags() const { return flags_; }

  /// Checks the output, before any work. Without `format`, its extension decides.
  void prepare(const std::string& format = {});
  /// The same for a program that writes the files of this pattern, and -o only if that is given.
  void prepareFor(const std::string& pattern);

  // These are for after one of those two.

  api::TreeFileOptions& options() { return options_; }
  /// For a tree from which this result is made.
  const api::TreeOpenOptions& opening() const { return opening_; }
  void write(api::Voxels tree) const {
    api::writeTree(std::move(tree), program_.output(), options_, program_.context());
  }

 private:
  void resolve(const std::string& path, const std::string& format);

  Program& program_;
  bool readsBlocks_;
  PaletteFlags flags_;
  api::TreeFileOptions options_;
  api::TreeOpenOptions opening_;
};

/// -s, --origin and --like.
class GridFlags {
 public:
  GridFlags(OptionSet& options, const std::string& sizeHelp);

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
