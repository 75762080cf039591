#pragma once

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/operands.hpp"

namespace voxpipe::api {

/// How the bounds of a result follow from those of its operands.
struct Extent {
  enum class Rule { kAll, kShared, kFirst };
  Rule rule = Rule::kAll;
  /// In world units: how much longer than that each side gets.
  Vec3 growth{0};
};

/// The operands of one job. This is the one place that chooses their axes, grid and channels.
class OperandSet {
 public:
  /// Turns the operands into the job's axes. The options and the job must outlive the set.
  OperandSet(std::vector<Operand> operands, const OperandOptions& options, const Job& job);
  OperandSet(Operand only, const OperandOptions& options, const Job& job);

  Operand& first() { return operands_[0]; }
  /// Whether z is up, because the job is all of parts for a slicer.
  bool liesAsInSlicer() const { return liesAsInSlicer_; }

  /// Uses the operands up. A tree keeps its own grid, unless the options give one.
  std::vector<Voxels> voxelize(const Extent& extent = {});
  Voxels voxelizeOnly(const Extent& extent = {}) { return std::move(voxelize(extent)[0]); }

  /// Turns the result of the job as the options' `outputUp` asks.
  Voxels finish(Voxels result) const;

 private:
  void turnMeshes();
  ChannelSet neededChannels() const;
  std::optional<WorldBox> boundsOfResult(Extent::Rule rule);
  void noteResolution(int resolution) const;
  Grid chooseGrid(const Extent& extent, const std::optional<WorldBox>& bounds,
                  int resolution) const;

  std::vector<Operand> operands_;
  const OperandOptions& options_;
  const Job& job_;
  bool liesAsInSlicer_ = false;
};

/// The options with which a mesh operand is read and voxelized, if these channels are needed.
SourceOptions sourceOptionsFor(const OperandOptions& options, ChannelSet needed);

}  // namespace voxpipe::api
