#include "common/trees.hpp"
#include "voxpipe/ops/ops.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxmorph",
      "grow, shrink, hollow or extrude a voxel tree",
      "New voxels take the values of those that they grew from. hollow keeps a shell --by voxels "
      "thick.",
      {"voxshape sphere --radius 30 | voxmorph hollow --by 2 -o shell.svt",
       "voxmorph dilate shell.svt -o thicker.svt",
       "voxshape torus --radius 12 --tube 2 | voxmorph extrude --along -y --by 20 -o pipe.svt"},
  });
  enum Operation { kDilate, kErode, kHollow, kExtrude } operation{};
  int distance = 1;
  int direction = 0;
  Neighbours neighbours = Neighbours::kFaces;
  program.choice("OPERATION", {"dilate", "erode", "hollow", "extrude"}, "What to do.", operation)
      .isRequired = true;
  TreeInput input(program);
  const Option& by = program.option(
      "--by", "N", "How many cells; by default 1.",
      [&](const std::string& text) { distance = integerFrom(text, 0, kMaxExtrusion); });
  const Option& along = program.choice("--along", {"-x", "x", "-y", "y", "-z", "z"},
                                       "For extrude: the direction.", direction);
  const Option& steps = program.choice(
      "--neighbors", {"6", "26"},
      "Step to the cells that share a face (the default), or to all that touch.", neighbours);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    if (operation == kExtrude && !along.isGiven) throw UsageError("extrude needs --along");
    requireFor(along, operation == kExtrude, "extrude");
    requireFor(steps, operation != kExtrude, "dilate, erode or hollow");
    requireFor(by, operation == kExtrude || distance <= kMaxMorphSteps,
               "a number from 0 to " + std::to_string(kMaxMorphSteps) + ", but for extrude");
    result.prepare(program.outputPath());
    Tree tree = collect(result.open(input.path()));
    result.write(streamOf(
        operation == kDilate   ? dilate(std::move(tree), distance, neighbours, program.progress())
        : operation == kErode  ? erode(std::move(tree), distance, neighbours, program.progress())
        : operation == kHollow ? hollow(tree, distance, neighbours, program.progress())
                               : extrude(std::move(tree), direction, distance)));
  });
}
