#include <algorithm>

#include <fmt/core.h>

#include "common/trees.hpp"
#include "voxpipe/ops/ops.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "csg",
      "unite, intersect or subtract voxel trees",
      "Works from left to right; where operands overlap, the left-most one's values stay. The "
      "result has the first operand's grid. Origins a whole number of cells apart count as the "
      "same grid.",
      {"voxshape sphere --radius 20 -o ball.svt",
       "voxshape box --size 32,32,32 | csg intersect - ball.svt -o die.svt",
       "csg subtract die.svt <(voxshape cylinder --radius 8 --height 40) -o bead.svt"},
  });
  SetOperation operation{};
  std::vector<std::string> paths;
  program
      .choice("OPERATION", {"union", "intersect", "subtract"},
              "subtract takes all the others from the first.", operation)
      .isRequired = true;
  Option& trees = program.option("TREE", "PATH",
                                 "Two or more operands, of which one may be - for standard input.",
                                 [&](const std::string& path) { paths.push_back(path); });
  trees.isRequired = trees.isRepeatable = true;
  const Option& resamples =
      program.flag("--resample", "Put operands with another grid onto the first one's.");
  double maxSurface = kDefaultMaxSurface;
  const Option& limit = addMaxSurfaceOption(program, maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    if (paths.size() < 2) {
      throw UsageError("there must be two operands or more; - is standard input");
    }
    if (std::ranges::count(paths, "-") > 1) {
      throw UsageError("only one operand can be standard input");
    }
    requireFor(limit, resamples.isGiven, "--resample");
    result.prepare(program.outputPath());
    std::vector<Stream> operands;
    for (const std::string& path : paths) {
      Stream operand = result.open(path, operands.empty());
      const Grid own = operand->info().grid;
      const Grid first = operands.empty() ? own : operands[0]->info().grid;
      if (!cellOffset(own, first)) {
        if (!resamples.isGiven) {
          throw Error(fmt::format(
              "the grids differ: {} has {}, and {} has {}; make one with --like the other, or give "
              "--resample",
              nameOfInput(paths[0]), describe(first), nameOfInput(path), describe(own)));
        }
        Tree whole = collect(operand);
        operand = naming(nameOfInput(path),
                         [&] { return resample(std::move(whole), first, maxSurface); });
      }
      operands.push_back(std::move(operand));
    }
    result.write(csg(operation, std::move(operands)));
  });
}
