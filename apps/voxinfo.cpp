#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxinfo",
      "describe a voxel tree",
      "Reads the whole tree, so it also checks a file for damage. The digest stands for the "
      "content, however it is compressed.",
      {"voxelize toadstool.obj --with material | voxinfo",
       "voxshape sphere --radius 100 | voxinfo --json --octree"},
  });
  const TreeInput input(program);
  api::InspectOptions options;
  const Option& json = program.flag("--json", "Write JSON, as -o NAME.json does.");
  program.flag("--octree", "Also count the leaves of the tree as a binary octree.", options.octree);

  return program.run(argc, argv, [&] {
    const bool isJson = program.expectOutput(api::ResultKind::kText) == "json" || json.isGiven;
    const api::Description description = api::inspect(input.open(), options, program.context());
    program.print(isJson ? description.toJson() : description.toText());
  });
}
