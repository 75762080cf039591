#pragma once

#include "common/grid_flags.hpp"
#include "voxpipe/api/operands.hpp"

namespace voxpipe::app {

/// The options that say how a mesh becomes a tree.
class SourceFlags {
 public:
  /// `byDefault` is what the help gives as the default resolution.
  explicit SourceFlags(OptionSet& set, const std::string& byDefault = "128");

  /// Throws OptionError. `palette` is the program's --palette, if it has one.
  void check(const Option* palette) const;
  /// `program` opens the tree of --like and the picture of --texture.
  api::SourceOptions resolve(Program& program) const;
  /// Adds them to what the result asks for. `program` is also told of each file that a mesh reads.
  api::OperandOptions resolve(Program& program, api::OperandOptions forResult) const;

 private:
  void addFillOptions(OptionSet& set);
  void addColorOptions(OptionSet& set);

  api::SourceOptions options_;
  std::string texturePath_;
  std::optional<api::Up> up_;
  GridFlags grid_;
  const Option* close_ = nullptr;
  const Option* texture_ = nullptr;
  const Option* color_ = nullptr;
  const Option* noColor_ = nullptr;
  const Option* interior_ = nullptr;
  const Option* normals_ = nullptr;
};

}  // namespace voxpipe::app
