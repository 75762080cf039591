#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxsplit",
      "Each goes to the file that -o names, with its number or its material in place of {}. Parts "
      "are numbered from 0, the largest first. With --largest and no {}, they stay one tree. All "
      "keep their place and their channels.",
      {"voxshape torus --radius 20 --tube 4 -o ring.svt",
       "voxshape box --size 60,20,6 | csg subtract ring.svt - | voxsplit -o 'half_{}.svt'",
       "voxsplit toadstool.obj -r 64 --by material -o 'toadstool_{}.glb'",
       "voxsplit ring.svt --largest 1 -o clean.svt"},
  });
  api::SplitOptions options;
  program.choice("--by", {"part", "material"}, "What to split by; by default part.", options.by);
  program.integer("--largest", "Keep only the N parts with the most voxels.", options.largest, 1,
                  INT32_MAX);
  program.choice(
      "--neighbors", {"6", "26"},
      "Voxels are connected if they share a face, or if they touch at all (the default).",
      options.neighbours);
  ModelInput input(program);
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    api::validate(options, program.outputPath());
    api::OperandOptions opening = result.prepare();
    if (options.by == api::SplitOptions::By::kMaterial) {
      opening.tree.materials = true;
      opening.needs.channels.add(Channel::kMaterial);
    }
    api::Voxels tree = input.openVoxels(opening);
    api::writePieces(std::move(tree), program.output(), options, result.options(),
                     program.context());
  });
}
