#include <cmath>

#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/offset.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxmorph",
      "grow, shrink, hollow, extrude or offset a voxel tree",
      "New voxels take the values of those that they grew from. hollow keeps a shell --by voxels "
      "thick. offset is round, takes fractions and negative distances, and like hollow keeps the "
      "surface "
      "channel.",
      {"voxshape sphere --radius 30 | voxmorph hollow --by 2 -o shell.svt",
       "voxmorph dilate shell.svt -o thicker.svt",
       "voxshape torus --radius 12 --tube 2 | voxmorph extrude --along -y --by 20 -o pipe.svt",
       "voxshape box --size 20,9,9 --with surface | voxmorph offset --by 2.5 -o rounded.svt"},
  });
  enum Operation { kDilate, kErode, kHollow, kExtrude, kOffset } operation{};
  double distance = 1;
  int direction = 0;
  Neighbours neighbours = Neighbours::kFaces;
  program
      .choice("OPERATION", {"dilate", "erode", "hollow", "extrude", "offset"}, "What to do.",
              operation)
      .isRequired = true;
  TreeInput input(program);
  const Option& by = program.option("--by", "N", "How many cells; by default 1.",
                                    [&](const std::string& text) { distance = numberFrom(text); });
  const Option& along = program.choice("--along", {"-x", "x", "-y", "y", "-z", "z"},
                                       "For extrude: the direction.", direction);
  const Option& steps = program.choice(
      "--neighbors", {"6", "26"},
      "Step to the cells that share a face (the default), or to all that touch.", neighbours);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    if (operation == kExtrude && !along.isGiven) throw UsageError("extrude needs --along");
    requireFor(along, operation == kExtrude, "extrude");
    requireFor(steps, operation < kExtrude, "dilate, erode or hollow");
    const bool takesFractions = operation == kOffset || (operation == kHollow && !steps.isGiven);
    const bool isWhole = distance == std::floor(distance);
    const int most = operation == kExtrude ? kMaxExtrusion : kMaxMorphSteps;
    const int least = operation == kOffset ? -most : 0;
    requireFor(
        by, distance >= least && distance <= most && (takesFractions || isWhole),
        fmt::format("a {}number from {} to {} here", takesFractions ? "" : "whole ", least, most));
    result.prepare(program.outputPath());
    Tree tree = collect(result.open(input.path()));
    const Progress progress = program.progress();
    if (operation == kOffset) {
      const bool wasEmpty = tree.empty();
      if (!result.write(
              streamOf(naming(input.name(), [&] { return offset(tree, distance, progress); }))) &&
          !wasEmpty) {
        program.warn(input.name() + ": nothing of it is that thick, so the result is empty");
      }
      return;
    }
    if (tree.info().channels.has(Channel::kSurface)) {
      if (operation == kHollow && !steps.isGiven) {
        result.write(
            streamOf(csg(SetOperation::kSubtract, tree, offset(tree, -distance, progress))));
        return;
      }
      program.warn(
          input.name() +
          ": this works on whole cells, so the surface channel is left out; offset keeps it");
    }
    requireFor(by, isWhole, "a whole number, or a tree with the surface channel");
    const auto cells = static_cast<int>(distance);
    result.write(
        streamOf(operation == kDilate   ? dilate(std::move(tree), cells, neighbours, progress)
                 : operation == kErode  ? erode(std::move(tree), cells, neighbours, progress)
                 : operation == kHollow ? hollow(tree, cells, neighbours, progress)
                                        : extrude(std::move(tree), direction, cells)));
  });
}
