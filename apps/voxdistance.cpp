#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxdistance",
      "write the signed distance field of a voxel tree",
      "Distances are at the cells' centres, in world units, and negative inside. An .npy file, the "
      "default, holds floats by x, y and z over the tree's bounds; a .vdb file is a narrow-band "
      "level set. Nearly all are exact to a twentieth of a cell if the tree has the surface "
      "channel.",
      {"voxelize toadstool.obj -r 64 --with surface | voxdistance --pad 2 -o field.npy",
       "voxshape sphere --radius 12 --with surface | voxdistance --band 4 -o near.npy"},
  });
  const TreeInput input(program);
  api::DistanceOptions options;
  program.integer("--pad", "For npy: also cover N cells around the bounds.", options.pad, 0,
                  api::kMaxPad);
  program.parsed("--band", "N",
                 "Clamp the distances to N cells; by default 3 for vdb, and not at all for npy.",
                 options.band, positiveFrom);
  program.choice("--to", api::formatsFor(api::ResultKind::kDistances),
                 "The output's format, whatever its extension.", options.format);

  return program.run(argc, argv, [&] {
    api::validate(options, program.outputPath());
    program.expectOutput(api::ResultKind::kDistances, options.format);
    api::writeDistances(input.open(), program.output(), options, program.context());
  });
}
