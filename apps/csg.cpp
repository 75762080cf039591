#include <algorithm>

#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/ops/pairs.hpp"
#include "voxpipe/pipeline/turning.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "csg",
      "unite, intersect, subtract or paint voxel trees",
      "Works from left to right; where operands overlap, the left-most one's values stay. The "
      "result has the first operand's grid. Origins a whole number of cells apart count as the "
      "same grid. With the surface channel, the result is exact within its cells.",
      {"voxshape sphere --radius 20 -o ball.svt",
       "voxshape box --size 32,32,32 | csg intersect - ball.svt -o die.svt",
       "csg subtract die.svt <(voxshape cylinder --radius 8 --height 40) -o bead.svt",
       "voxshape box --size 40,6,40 --color d04030 | csg paint bead.svt - -o striped.svt"},
  });
  enum Operation { kUnion, kIntersect, kSubtract, kPaint } operation{};
  enum Donor { kFirst, kCutter } cutFrom{};
  std::vector<std::string> paths;
  program
      .choice("OPERATION", {"union", "intersect", "subtract", "paint"},
              "subtract takes all the others from the first; paint gives the first their colours "
              "and materials, where they are.",
              operation)
      .isRequired = true;
  Option& trees = program.option("TREE", "PATH",
                                 "Two or more operands, of which one may be - for standard input.",
                                 [&](const std::string& path) { paths.push_back(path); });
  trees.isRequired = trees.isRepeatable = true;
  const Option& cuts =
      program.choice("--cut-from", {"first", "cutter"},
                     "Whose values the cut faces get; by default the first operand's.", cutFrom);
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
    requireFor(cuts, operation == kIntersect || operation == kSubtract, "intersect or subtract");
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
        operand =
            naming(nameOfInput(path), [&] { return regrid(std::move(whole), first, maxSurface); });
      }
      operands.push_back(std::move(operand));
    }
    const auto setOperation = static_cast<SetOperation>(operation);
    result.write(operation == kPaint  ? paint(std::move(operands))
                 : cutFrom == kCutter ? csgFromCutter(setOperation, std::move(operands))
                                      : csg(setOperation, std::move(operands)));
  });
}
