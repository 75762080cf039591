#pragma once

#include "common/source_flags.hpp"

namespace voxpipe::app {

/// The options and the steps of a program that reads trees or meshes.
class OperandFlags {
 public:
  explicit OperandFlags(Program& program);

  /// Adds these options to what the result asks for. Throws OptionError if they conflict.
  void prepare(api::OperandOptions forResult);

  // Call the rest only after `prepare`.

  const api::OperandOptions& options() const { return options_; }
  double maxSurface() const { return options_.source.voxelize.maxSurface; }
  api::Operand open(const std::string& path);
  /// Call once all are open. Warns of the options that are for a mesh, if there is none.
  void warnIfIdle() const;

 private:
  Program& program_;
  std::size_t firstOption_;
  SourceFlags source_;
  std::size_t endOfOptions_;
  api::OperandOptions options_;
  bool hasOpened_ = false;
  bool hasMesh_ = false;
};

/// The same for a program with one [MODEL] argument.
class ModelInput {
 public:
  explicit ModelInput(Program& program);

  /// Call one of these two, once.
  api::Operand open(api::OperandOptions forResult);
  api::Voxels openVoxels(api::OperandOptions forResult);

  // Call the rest only once the input is open.

  const api::OperandOptions& options() const { return flags_.options(); }
  double maxSurface() const { return flags_.maxSurface(); }

 private:
  Program& program_;
  std::string path_ = "-";
  OperandFlags flags_;
};

}  // namespace voxpipe::app
