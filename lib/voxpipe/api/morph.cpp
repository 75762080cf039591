#include <cmath>

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/edits.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/ops/offset.hpp"

namespace voxpipe::api {
namespace {

/// Whether the operation follows the tree's surface, if it has one, and not its cells.
bool followsSurface(MorphOperation operation, const MorphOptions& options) {
  return operation == MorphOperation::kOffset ||
         (operation == MorphOperation::kHollow && !options.neighbours);
}

bool isWhole(double number) { return number == std::floor(number); }

Tree morphCells(MorphOperation operation, Tree tree, const MorphOptions& options,
                const Progress& progress) {
  requireFor("--by", true, isWhole(options.by),
             "a whole number, or a tree with the surface channel");
  const auto cells = static_cast<int>(options.by);
  const Neighbours neighbours = options.neighbours.value_or(Neighbours::kFaces);
  switch (operation) {
    case MorphOperation::kDilate:
      return dilate(std::move(tree), cells, neighbours, progress);
    case MorphOperation::kErode:
      return erode(std::move(tree), cells, neighbours, progress);
    case MorphOperation::kHollow:
      return hollow(tree, cells, neighbours, progress);
    default:
      return extrude(std::move(tree), options.along.value(), cells);
  }
}

Tree morphTree(MorphOperation operation, Tree tree, const std::string& name,
               const MorphOptions& options, const Job& job) {
  const Progress& progress = job.context().progress;
  if (operation == MorphOperation::kOffset) {
    Tree result = naming(name, [&] { return offset(tree, options.by, progress); });
    if (result.empty() && !tree.empty()) {
      job.warn(name + ": nothing of it is that thick, so the result is empty");
    }
    return result;
  }
  if (tree.info().channels.has(Channel::kSurface)) {
    if (followsSurface(operation, options)) {
      return voxpipe::csg(SetOperation::kSubtract, tree, offset(tree, -options.by, progress));
    }
    job.warn(name +
             ": this works on whole cells, so the surface channel is left out; offset keeps it");
  }
  return morphCells(operation, std::move(tree), options, progress);
}

}  // namespace

void validate(MorphOperation operation, const MorphOptions& options) {
  const bool isExtrusion = operation == MorphOperation::kExtrude;
  const bool isOffset = operation == MorphOperation::kOffset;
  if (isExtrusion && !options.along) throw OptionError("extrude needs --along");
  requireFor("--along", options.along.has_value(), isExtrusion, "extrude");
  if (options.along) requireBetween("--along", *options.along, 0, kDirectionCount - 1);
  requireFor("--neighbors", options.neighbours.has_value(), !isExtrusion && !isOffset,
             "dilate, erode or hollow");

  const bool takesFractions = followsSurface(operation, options);
  const int most = isExtrusion ? kMaxExtrusion : kMaxMorphSteps;
  const int least = isOffset ? -most : 0;
  requireFor(
      "--by", true,
      options.by >= least && options.by <= most && (takesFractions || isWhole(options.by)),
      fmt::format("a {}number from {} to {} here", takesFractions ? "" : "whole ", least, most));
}

Voxels morph(MorphOperation operation, Voxels tree, const MorphOptions& options,
             const Context& context) {
  validate(operation, options);
  const Job job(context);
  const std::string name = tree.name();
  return job.result(streamOf(morphTree(operation, std::move(tree).collect(), name, options, job)),
                    name);
}

}  // namespace voxpipe::api
