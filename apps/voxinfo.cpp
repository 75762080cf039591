#include "common/operand_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxinfo",
      "Of a mesh it gives the triangles, size, parts, materials and textures, and whether it is "
      "closed. A tree is read whole, so this also checks a file for damage. Its digest stands for "
      "the content, however that is compressed.",
      {"voxinfo toadstool.obj --measure", "voxelize toadstool.obj --with material | voxinfo",
       "voxshape sphere --radius 100 | voxinfo --json --octree"},
  });
  api::InspectOptions options;
  const Option& json = program.flag("--json", "Write JSON, as -o NAME.json does.");
  program.flag("--measure", "Also give the size, volume and area, in world units.",
               options.measure);
  program.flag("--octree", "Also count the leaves of the tree as a binary octree.", options.octree);
  ModelInput input(program);

  return program.run(argc, argv, [&] {
    const bool isJson = program.expectOutput(api::ResultKind::kText) == "json" || json.isGiven;
    api::Operand model =
        input.open({.needs = api::needsOf(api::ResultKind::kText, program.outputPath())});
    const api::Description description =
        api::inspect(std::move(model), input.options(), options, program.context());
    program.print(isJson ? description.toJson() : description.toText());
  });
}
