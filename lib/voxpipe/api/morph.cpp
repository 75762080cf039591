#include <cmath>

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/edits.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/ops/offset.hpp"

namespace voxpipe::api {
namespace {

bool isWhole(double number) { return number == std::floor(number); }

int mostCellsFor(MorphOperation operation) {
  return operation == MorphOperation::kExtrude ? kMaxExtrusion : kMaxMorphSteps;
}

double distanceInCells(MorphOperation operation, const MorphOptions& options,
                       const TreeInfo& info) {
  if (!options.by || !options.inWorld) return options.by.value_or(1);
  const double cells = *options.by / info.grid.size;
  if (!(std::abs(cells) <= mostCellsFor(operation))) {
    throw Error(ErrorKind::kLimit,
                fmt::format("--by {} is {:.0f} cells, over the limit of {}; use larger cells",
                            *options.by, std::abs(cells), mostCellsFor(operation)));
  }
  const bool takesFractions =
      operation == MorphOperation::kOffset ||
      (keepsSurface(operation, options) && info.channels.has(Channel::kSurface));
  return takesFractions || cells == 0 ? cells : std::max(std::round(cells), 1.0);
}

Tree morphCells(MorphOperation operation, Tree tree, double distance, const MorphOptions& options,
                const Progress& progress) {
  requireFor("--by", true, isWhole(distance), "a whole number, or a tree with the surface channel");
  const auto cells = static_cast<int>(distance);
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
  const double distance = distanceInCells(operation, options, tree.info());
  if (options.inWorld) job.context().note(fmt::format("--by is {:.4g} cells", distance));
  if (operation == MorphOperation::kOffset) {
    Tree result = naming(name, [&] { return offset(tree, distance, progress); });
    if (result.empty() && !tree.empty()) {
      job.warn(name + ": nothing of it is that thick, so the result is empty");
    }
    return result;
  }
  if (tree.info().channels.has(Channel::kSurface)) {
    if (keepsSurface(operation, options)) {
      const Tree cavity = offset(tree, -distance, progress);
      if (cavity.empty()) {
        job.hint(name +
                 ": no part of it is thicker than two such walls, so it stays solid; try a smaller "
                 "--by");
      }
      return voxpipe::csg(SetOperation::kSubtract, tree, cavity);
    }
    job.warn(name +
             ": this works on whole cells, so the surface channel is left out; offset keeps it");
  }
  return morphCells(operation, std::move(tree), distance, options, progress);
}

}  // namespace

bool keepsSurface(MorphOperation operation, const MorphOptions& options) {
  return operation == MorphOperation::kOffset ||
         (operation == MorphOperation::kHollow && !options.neighbours);
}

void validate(MorphOperation operation, const MorphOptions& options) {
  const bool isExtrusion = operation == MorphOperation::kExtrude;
  const bool isOffset = operation == MorphOperation::kOffset;
  if (isExtrusion && !options.along) throw OptionError("extrude needs --along");
  requireFor("--along", options.along.has_value(), isExtrusion, "extrude");
  if (options.along) requireBetween("--along", *options.along, 0, kDirectionCount - 1);
  requireFor("--neighbors", options.neighbours.has_value(), !isExtrusion && !isOffset,
             "dilate, erode or hollow");

  const double by = options.by.value_or(1);
  if (options.inWorld) {
    return requireFor("--by", true, isOffset || by >= 0, "a number of at least 0 here");
  }
  const bool takesFractions = keepsSurface(operation, options);
  const int most = mostCellsFor(operation);
  const int least = isOffset ? -most : 0;
  requireFor(
      "--by", true, by >= least && by <= most && (takesFractions || isWhole(by)),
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
