#pragma once

#include "common/program.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::app {

/// Opens a tree in any format. With `showsProgress`, reading it drives the bar.
Stream openTree(Program& program, const std::string& path, bool showsProgress,
                const std::string& format = {});

/// The usual [TREE] argument.
class TreeInput {
 public:
  explicit TreeInput(Program& program);

  Stream open(const std::string& format = {}) { return openTree(program_, path_, true, format); }
  std::string name() const { return nameOfInput(path_); }

 private:
  Program& program_;
  std::string path_ = "-";
};

/// The options and steps of a program that writes a tree.
class TreeResult {
 public:
  explicit TreeResult(Program& program);

  /// Checks the output, before any work. Without `format`, the path's extension decides.
  void prepare(const std::string& path, const std::string& format = {});

  const Option& palette() const { return paletteOption_; }
  const std::string& palettePath() const { return palettePath_; }
  TreeOutput outputTo(const std::string& path) const;
  /// Returns whether the tree has any voxel.
  bool write(Stream tree);

 private:
  Program& program_;
  std::string format_;
  std::string palettePath_;
  const Option& paletteOption_;
  std::vector<Color> palette_;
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
const Option& addPaletteOption(OptionSet& options, std::string& path);

}  // namespace voxpipe::app
