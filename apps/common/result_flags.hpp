#pragma once

#include "common/program.hpp"
#include "voxpipe/api/operands.hpp"

namespace voxpipe::app {

/// --palette, --blocks and --dither, for every program that writes a tree.
class PaletteFlags {
 public:
  explicit PaletteFlags(OptionSet& options);

  const Option& palette() const { return palette_; }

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

/// The options and the steps of a program that writes a tree or a mesh.
class ModelResult {
 public:
  explicit ModelResult(Program& program, bool readsBlocks = false);

  const PaletteFlags& flags() const { return flags_; }

  /// Checks the output, before any work, and returns what it asks of the operands. Without
  /// `format`, its extension decides.
  api::OperandOptions prepare(const std::string& format = {});
  /// The same for a program that writes the files of this pattern, and -o only if that is given.
  api::OperandOptions prepareFor(const std::string& pattern);

  // Call the rest only after `prepare` or `prepareFor`.

  api::TreeFileOptions& options() { return options_; }
  void write(api::Voxels tree) const {
    api::writeModel(std::move(tree), program_.output(), options_, program_.context());
  }

 private:
  api::OperandOptions resolve(const std::string& path, const std::string& format);

  Program& program_;
  bool readsBlocks_;
  PaletteFlags flags_;
  api::TreeFileOptions options_;
  api::Up outputUp_ = api::Up::kY;
};

void addOutputUpOption(OptionSet& options, api::Up& up);

}  // namespace voxpipe::app
