#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxdistance",
      "Distances are at the cells' centres, in world units, and negative inside. An .npy file, the "
      "default, holds floats by x, y and z over the tree's bounds; a .vdb file is a narrow-band "
      "level set. Nearly all are exact to a twentieth of a cell, for a mesh or for a tree with the "
      "surface channel.",
      {"voxdistance toadstool.obj -r 64 --pad 2 -o field.npy",
       "voxshape sphere --radius 12 --with surface | voxdistance --band 4 -o near.npy"},
  });
  api::DistanceOptions options;
  program.integer("--pad", "For npy: also cover N cells around the bounds.", options.pad, 0,
                  api::kMaxPad);
  program.parsed("--band", "N",
                 "Clamp the distances to N cells, or for a mesh N units; by default to 3 cells for "
                 "vdb, and not at all for npy.",
                 options.band, positiveFrom);
  program.flag("--world", "Take --band in world units for a tree too.", options.inWorld);
  program.choice("--to", api::formatsFor(api::ResultKind::kDistances),
                 "The output's format, whatever its extension.", options.format);
  ModelInput input(program);
  api::Up outputUp = api::Up::kY;
  addOutputUpOption(program, outputUp);

  return program.run(argc, argv, [&] {
    program.expectOutput(api::ResultKind::kDistances, options.format);
    const api::Needs needs =
        api::needsOf(api::ResultKind::kDistances, program.outputPath(), options.format);
    api::Operand model = input.open({.needs = needs, .outputUp = outputUp});
    api::writeDistances(std::move(model), input.options(), program.output(), options,
                        program.context());
  });
}
