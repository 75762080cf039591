#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"
#include "common/turn_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "translate",
      "It works on voxels, so a mesh comes out rebuilt as one closed solid. First come --rotate, "
      "--mirror and --scale, about the origin and in the order given; then "
      "--to-origin or --center; then --by. A mesh moves in its own units. A tree moves in cells "
      "and keeps its grid, so that it still lines up for csg; only quarter turns and placing with "
      "--world move the grid.",
      {"translate toadstool.obj --scale 25 --center -o large.stl",
       "voxshape box --size 4,8,2 | translate --by -3,0,2 -o moved.svt",
       "translate moved.svt --rotate y90 --to-origin -o turned.svt"},
      "voxtranslate",
  });
  using Placement = api::TransformOptions::Placement;
  api::TransformOptions options;
  program.parsed("--by", "X,Y,Z", "Move by this many cells, or a mesh by this many units.",
                 options.by, vectorFrom);
  program.flag("--world",
               "For a tree: take --by in world units, and the world's origin for the grid's in the "
               "other options.",
               options.inWorld);
  addTurnOptions(program, options.linear);
  const Option& toOrigin =
      program.flag("--to-origin", "Move the low corner of the bounds to the origin.");
  const Option& center = program.flag("--center", "Move the middle of the bounds to the origin.");
  ModelInput input(program);
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    requireAtMostOne({&toOrigin, &center});
    if (toOrigin.isGiven) options.placement = Placement::kToOrigin;
    if (center.isGiven) options.placement = Placement::kCenter;
    api::Operand model = input.open(result.prepare());
    options.maxSurface = input.maxSurface();
    result.write(api::transform(std::move(model), input.options(), options, program.context()));
  });
}
