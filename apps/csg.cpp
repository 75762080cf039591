#include <algorithm>

#include "common/tree_flags.hpp"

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
  api::CsgOperation operation{};
  api::CsgOptions options;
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
  program.choice("--cut-from", {"first", "cutter"},
                 "Whose values the cut faces get; by default the first operand's.",
                 options.cutFrom);
  program.flag("--resample", "Put operands with another grid onto the first one's.",
               options.resample);
  const Option& limit = addMaxSurfaceOption(program, options.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    if (paths.size() < 2) {
      throw OptionError("there must be two operands or more; - is standard input");
    }
    if (std::ranges::count(paths, "-") > 1) {
      throw OptionError("only one operand can be standard input");
    }
    api::validate(operation, options);
    requireFor(limit, options.resample, "--resample");
    result.prepare();

    std::vector<api::Voxels> operands;
    Context reading = program.context();
    for (const std::string& path : paths) {
      operands.push_back(api::openTree(program.open(path), result.opening(), reading));
      // The operands are read side by side, and the first one drives the bar.
      reading.progress = ignoreProgress;
    }
    result.write(api::csg(operation, std::move(operands), options, program.context()));
  });
}
