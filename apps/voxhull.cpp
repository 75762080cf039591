#include "common/hull_flags.hpp"
#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxhull",
      "Together they hold the whole model; of a tree without the surface channel, all its voxels. "
      "Each is an object of its own, the largest first, in world units. The extension of -o picks "
      "the format, else it is OBJ.",
      {"voxhull toadstool.obj --hulls 4 -o hulls.glb",
       "voxshape torus --radius 20 --tube 6 | voxhull --engine unreal --name Ring -o ring.obj"},
  });
  const HullFlags flags(program, "Make at most N; by default 16.");
  api::HullRequest request;
  program.text("--name", "NAME", "What their names start with; by default hull.", request.name);
  program.parsed("--scale", "F", "Multiply their coordinates by F, as mesh does.", request.scale,
                 positiveFrom);
  program.choice("--format", api::formatsFor(api::ResultKind::kHulls),
                 "The format, whatever the extension.", request.format);
  ModelInput input(program);
  api::Up outputUp = api::Up::kY;
  addOutputUpOption(program, outputUp);

  return program.run(argc, argv, [&] {
    request.hulls = flags.options();
    api::validate(request.hulls);
    program.expectOutput(api::ResultKind::kHulls, request.format);
    const api::Needs needs =
        api::needsOf(api::ResultKind::kHulls, program.outputPath(), request.format);
    api::writeHulls(input.openVoxels({.needs = needs, .outputUp = outputUp}), program.output(),
                    request, program.context());
  });
}
