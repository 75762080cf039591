#include "common/mesh_flags.hpp"
#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "mesh",
      "A tree becomes blocks, unless the options ask for a smooth mesh. A mesh comes out closed, "
      "with its sharp edges, and --error is then in its own units and not in cells. The extension "
      "of -o picks the format, else it is OBJ. An OBJ file with a texture gets NAME.mtl and "
      "NAME.atlas0.png beside it.",
      {"mesh toadstool.obj --triangles 500 -o light.glb", "mesh toadstool.obj -o repaired.stl",
       "voxelize toadstool.obj -r 64 | mesh -o blocks.glb",
       "voxshape torus --radius 20 --tube 8 | mesh --watertight -o ring.stl",
       "voxshape sphere --radius 20 | mesh --style hybrid --smooth 4 -o ball.ply"},
  });
  const MeshFlags flags(program);
  std::string name;
  std::string format;
  const Option& world = program.flag("--world", "Take --error in world units for a tree too.");
  program.text("--name", "NAME", "Of the object, in OBJ and GLB.", name);
  program.choice("--format", api::formatsFor(api::ResultKind::kMesh),
                 "The format, whatever the extension.", format);
  const Option& count = program.flag("--count",
                                     "Print only the number of faces; with --colors texture or "
                                     "none, faces of different colours merge.");
  ModelInput input(program);
  api::Up outputUp = api::Up::kY;
  addOutputUpOption(program, outputUp);

  return program.run(argc, argv, [&] {
    std::optional<std::filesystem::path> path;
    if (!count.isGiven) path = program.outputPath();
    api::MeshRequest request = flags.resolve(format, path);
    request.name = name;
    request.inWorld = world.isGiven;
    program.expectOutput(count.isGiven ? api::ResultKind::kText : api::ResultKind::kMesh,
                         count.isGiven ? "" : format);

    api::Operand model =
        input.open({.needs = api::needsOf(request, path.value_or("-")), .outputUp = outputUp});
    if (count.isGiven) {
      const std::uint64_t faces =
          api::countFaces(std::move(model), input.options(), request, program.context());
      return program.print(std::to_string(faces) + '\n');
    }
    api::writeMesh(std::move(model), input.options(), program.output(), request, program.context());
  });
}
