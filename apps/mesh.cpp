#include "common/mesh_flags.hpp"
#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

const MeshFormat& formatOf(const std::string& path) {
  requireKind(path, FileKind::kMesh);
  const MeshFormat* format = findMeshFormat(extensionOf(path));
  return format != nullptr ? *format : *findMeshFormat("obj");
}

}  // namespace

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
  TreeInput input(program);
  const MeshFlags flags(program);
  std::string name;
  program.option("--name", "NAME", "Of the object, in OBJ and GLB.",
                 [&](const std::string& text) { name = toValidUtf8(text); });
  std::size_t formatIndex = 0;
  std::vector<std::string> formatNames;
  for (const MeshFormat& format : meshFormats()) formatNames.emplace_back(format.name);
  const Option& formatOption =
      program.choice("--format", formatNames, "The format, whatever the extension.", formatIndex);
  const Option& count = program.flag("--count",
                                     "Print only the number of faces; with --colors texture or "
                                     "none, faces of different colours merge.");

  return program.run(argc, argv, [&] {
    const std::string& path = program.outputPath();
    const MeshFormat& format =
        formatOption.isGiven ? meshFormats()[formatIndex] : formatOf(count.isGiven ? "-" : path);
    if (count.isGiven) requireKind(path, FileKind::kText);
    MeshChoices choices = flags.resolve(format, count.isGiven || canHoldTexture(format, path));
    choices.name = name;
    program.expectOutput(format.isBinary && !count.isGiven);

    Stream tree = input.open();
    const MeshOutput output{program.files(), count.isGiven ? "-" : path, program.warner()};
    if (count.isGiven) {
      return program.files().add(
          path, fmt::format("{}\n", countExportedFaces(std::move(tree), choices, format, output,
                                                       input.name())));
    }
    program.info(fmt::format(
        "{} faces", exportMesh(std::move(tree), choices, format, output, input.name()).faces));
  });
}
