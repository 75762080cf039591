#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxmorph",
      "hollow keeps a shell --by thick. offset is round, and takes negative distances too. These "
      "two keep the exact shape; the others work on whole cells. New voxels take the values of "
      "those that they grew from.",
      {"voxmorph hollow toadstool.obj --by 0.05 -r 64 -o hollow.stl",
       "voxshape sphere --radius 30 | voxmorph hollow --by 2 -o shell.svt",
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
  program.parsed("--by", "N", "How many cells, or for a mesh how many units; by default one cell.",
                 options.by, numberFrom);
  program.flag("--world", "Take --by in world units for a tree too.", options.inWorld);
  program.choice("--along", {"-x", "x", "-y", "y", "-z", "z"}, "For extrude: the direction.",
                 options.along);
  program.choice("--neighbors", {"6", "26"},
                 "Step to the cells that share a face (the default), or to all that touch.",
                 options.neighbours);
  ModelInput input(program);
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    // The input is not open yet. It may be a mesh, which takes any distance.
    api::MorphOptions forMesh = options;
    forMesh.inWorld = true;
    api::validate(operation, forMesh);
    api::Operand model = input.open(result.prepare());
    result.write(
        api::morph(operation, std::move(model), input.options(), options, program.context()));
  });
}
