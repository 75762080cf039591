#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxmorph",
      "grow, shrink, hollow, extrude or offset a voxel tree",
      "New voxels take the values of those that they grew from. hollow keeps a shell --by voxels "
      "thick. offset is round, takes fractions and negative distances, and like hollow keeps the "
      "surface channel.",
      {"voxshape sphere --radius 30 | voxmorph hollow --by 2 -o shell.svt",
       "voxmorph dilate shell.svt -o thicker.svt",
       "voxshape torus --radius 12 --tube 2 | voxmorph extrude --along -y --by 20 -o pipe.svt",
       "voxshape box --size 20,9,9 --with surface | voxmorph offset --by 2.5 -o rounded.svt"},
  });
  api::MorphOperation operation{};
  api::MorphOptions options;
  program
      .choice("OPERATION", {"dilate", "erode", "hollow", "extrude", "offset"}, "What to do.",
              operation)
      .isRequired = true;
  const TreeInput input(program);
  program.parsed("--by", "N", "How many cells; by default 1.", options.by, numberFrom);
  program.choice("--along", {"-x", "x", "-y", "y", "-z", "z"}, "For extrude: the direction.",
                 options.along);
  program.choice("--neighbors", {"6", "26"},
                 "Step to the cells that share a face (the default), or to all that touch.",
                 options.neighbours);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    api::validate(operation, options);
    result.prepare();
    result.write(api::morph(operation, input.open(result.opening()), options, program.context()));
  });
}
