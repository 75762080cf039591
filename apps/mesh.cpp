#include "common/mesh_flags.hpp"
#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "mesh",
      "turn a voxel tree into a mesh",
      "Writes world units. The extension of -o picks the format, else it is OBJ. An OBJ file with "
      "a texture gets NAME.mtl and NAME.atlas0.png beside it.",
      {"voxelize toadstool.obj -r 64 | mesh -o blocks.glb",
       "voxshape torus --radius 20 --tube 8 | mesh --watertight -o ring.stl",
       "voxshape sphere --radius 20 | mesh --style hybrid --smooth 4 -o ball.ply",
       "voxelize toadstool.obj --with surface | mesh --style sharp --triangles 500 --normal-map -o "
       "light.glb"},
  });
  const TreeInput input(program);
  const MeshFlags flags(program);
  std::string name;
  std::string format;
  program.text("--name", "NAME", "Of the object, in OBJ and GLB.", name);
  program.choice("--format", api::formatsFor(api::ResultKind::kMesh),
                 "The format, whatever the extension.", format);
  const Option& count = program.flag("--count",
                                     "Print only the number of faces; with --colors texture or "
                                     "none, faces of different colours merge.");

  return program.run(argc, argv, [&] {
    if (count.isGiven) {
      program.expectOutput(api::ResultKind::kText);
      const api::MeshRequest request = flags.resolve(format, std::nullopt);
      const std::uint64_t faces = api::countFaces(input.open(), request, program.context());
      return program.print(std::to_string(faces) + '\n');
    }
    api::MeshRequest request = flags.resolve(format, program.outputPath());
    request.name = name;
    program.expectOutput(api::ResultKind::kMesh, format);
    api::writeMesh(input.open(), program.output(), request, program.context());
  });
}
