#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/detail/missed_cuts.hpp"
#include "voxpipe/api/edits.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/ops/pairs.hpp"

namespace voxpipe::api {
namespace {

Stream combine(CsgOperation operation, std::vector<Stream> operands, const CsgOptions& options) {
  if (operation == CsgOperation::kPaint) return paint(std::move(operands));
  const SetOperation onSets = operation == CsgOperation::kUnion       ? SetOperation::kUnion
                              : operation == CsgOperation::kIntersect ? SetOperation::kIntersect
                                                                      : SetOperation::kSubtract;
  return options.cutFrom == CsgOptions::CutFrom::kCutter
             ? csgFromCutter(onSets, std::move(operands))
             : voxpipe::csg(onSets, std::move(operands));
}

}  // namespace

void validate(CsgOperation operation, const CsgOptions& options) {
  requireFor("--cut-from", options.cutFrom.has_value(),
             operation == CsgOperation::kIntersect || operation == CsgOperation::kSubtract,
             "intersect or subtract");
}

Voxels csg(CsgOperation operation, std::vector<Voxels> operands, const CsgOptions& options,
           const Context& context) {
  validate(operation, options);
  if (operands.empty()) throw OptionError("there must be an operand");
  const Job job(context);
  const std::string name = operands[0].name();
  const Grid grid = operands[0].info().grid;
  for (Voxels& operand : operands) {
    if (const Grid own = operand.info().grid; !cellOffset(own, grid)) {
      if (!options.resample) {
        throw Error(fmt::format(
            "the grids differ: {} has {}, and {} has {}; make one with --like the other, or give "
            "--resample",
            name, describe(grid), operand.name(), describe(own)));
      }
      operand = resample(std::move(operand), grid, options.maxSurface, context);
    }
  }

  std::optional<MissedCuts> misses;
  const Warn& hint = job.context().hint;
  if (hint && operation == CsgOperation::kSubtract) misses.emplace(operands);
  std::vector<Stream> aligned;
  aligned.reserve(operands.size());
  for (Voxels& operand : operands) aligned.push_back(std::move(operand).stream());
  Stream result = combine(operation, std::move(aligned), options);
  if (misses) result = misses->watch(std::move(result), hint);
  if (hint && operation == CsgOperation::kIntersect) {
    result = callingAtEnd(std::move(result), [hint](bool wasEmpty) {
      if (wasEmpty) hint("the operands do not overlap; voxinfo --measure says where a file lies");
    });
  }
  return job.result(std::move(result), name);
}

Voxels csg(CsgOperation operation, Voxels first, Voxels second, const CsgOptions& options,
           const Context& context) {
  std::vector<Voxels> operands;
  operands.push_back(std::move(first));
  operands.push_back(std::move(second));
  return csg(operation, std::move(operands), options, context);
}

}  // namespace voxpipe::api
