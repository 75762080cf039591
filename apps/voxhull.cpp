#include "common/hull_flags.hpp"
#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxhull",
      "enclose a voxel tree in a few convex hulls, for collisions",
      "Together they hold the whole model: its surface channel if it has one, and else its voxels. "
      "Each is an object of its own, the largest first, in world units. The extension of -o picks "
      "the format, else it is OBJ.",
      {"voxelize toadstool.obj -r 64 --with surface | voxhull --hulls 4 -o hulls.glb",
       "voxshape torus --radius 20 --tube 6 | voxhull --engine unreal --name Ring -o ring.obj"},
  });
  const TreeInput input(program);
  const HullFlags flags(program, "Make at most N; by default 16.");
  api::HullRequest request;
  program.text("--name", "NAME", "What their names start with; by default hull.", request.name);
  program.parsed("--scale", "F", "Multiply their coordinates by F, as mesh does.", request.scale,
                 positiveFrom);
  program.choice("--format", api::formatsFor(api::ResultKind::kHulls),
                 "The format, whatever the extension.", request.format);

  return program.run(argc, argv, [&] {
    request.hulls = flags.options();
    api::validate(request.hulls);
    program.expectOutput(api::ResultKind::kHulls, request.format);
    api::writeHulls(input.open(), program.output(), request, program.context());
  });
}
