#include "common/tree_flags.hpp"
#include "common/turn_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "translate",
      "move, turn, mirror or scale a voxel tree",
      "First come --rotate, --mirror and --scale, about the grid's origin and in the order given; "
      "then --to-origin or --center; then --by. The grid stays, so the result still lines up for "
      "csg; "
      "only quarter turns and placing with --world move it.",
      {"voxshape box --size 4,8,2 | translate --by -3,0,2 -o moved.svt",
       "translate moved.svt --rotate y90 --to-origin -o turned.svt",
       "voxshape box --size 20,8,8 --with surface | translate --rotate z30 --scale 2 -o bar.svt"},
      "voxtranslate",
  });
  using Placement = api::TransformOptions::Placement;
  const TreeInput input(program);
  api::TransformOptions options;
  program.parsed("--by", "X,Y,Z", "Move by this many cells.", options.by, vectorFrom);
  program.flag(
      "--world",
      "Take --by in world units, and the world's origin for the grid's in the other options.",
      options.inWorld);
  addTurnOptions(program, options.linear);
  const Option& toOrigin =
      program.flag("--to-origin", "Move the low corner of the bounds to the origin.");
  const Option& center = program.flag("--center", "Move the middle of the bounds to the origin.");
  addMaxSurfaceOption(program, options.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    requireAtMostOne({&toOrigin, &center});
    if (toOrigin.isGiven) options.placement = Placement::kToOrigin;
    if (center.isGiven) options.placement = Placement::kCenter;
    api::validate(options);
    result.prepare();
    result.write(api::transform(input.open(result.opening()), options, program.context()));
  });
}
