#include <fmt/core.h>

#include "common/trees.hpp"
#include "voxpipe/mesh_io/write_mesh.hpp"
#include "voxpipe/meshing/meshing.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

/// Whether the output can have an atlas: inside it, or in files beside it.
bool canHoldTexture(const MeshFormat& format, const std::string& path) {
  return format.holdsTextures && (format.isBinary || isOrdinaryOutput(path));
}

MeshColors defaultColors(const MeshFormat& format, const std::string& path,
                         const MeshOptions& options, ChannelSet channels) {
  if (!format.holdsAttributes) return MeshColors::kNone;
  // An atlas would take the place of stored UVs, and in GLB it would split the vertices.
  const bool suitsTexture = options.style != MeshStyle::kHybrid && !channels.has(Channel::kUv) &&
                            !(options.watertight && format.isBinary);
  return suitsTexture && canHoldTexture(format, path) ? MeshColors::kTexture : MeshColors::kVertex;
}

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
       "voxshape sphere --radius 20 | mesh --style hybrid --smooth 4 -o ball.ply"},
  });
  TreeInput input(program);
  MeshOptions options;
  std::size_t formatIndex = 0;
  std::vector<std::string> formatNames;
  for (const MeshFormat& format : meshFormats()) formatNames.emplace_back(format.name);
  program.choice("--style", {"greedy", "faces", "cubes", "octree-faces", "octree-cubes", "hybrid"},
                 "Merged faces (the default), a quad for each visible face, six for each voxel, "
                 "the same two for octree leaves, or triangles between the voxels' vertices.",
                 options.style);
  const Option& formatOption =
      program.choice("--format", formatNames, "The format, whatever the extension.", formatIndex);
  const Option& colors = program.choice(
      "--colors", {"none", "vertex", "texture"},
      "By default a texture for block styles in GLB and OBJ files, else vertex colours.",
      options.colors);
  const Option& watertight =
      program.flag("--watertight", "Make a closed 2-manifold without T-junctions.");
  const Option& smooth = program.option(
      "--smooth", "N", "Relax a hybrid mesh N times, if the tree has no vertices.",
      [&](const std::string& text) { options.smoothing = integerFrom(text, 0, kMaxSmoothing); });
  const Option& shade =
      program.flag("--shade", "Bake a brightness for each direction into the colours.");
  const Option& count = program.flag("--count",
                                     "Print only the number of faces; with --colors texture or "
                                     "none, faces of different colours merge.");

  return program.run(argc, argv, [&] {
    const std::string& path = program.outputPath();
    const MeshFormat& format =
        formatOption.isGiven ? meshFormats()[formatIndex] : formatOf(count.isGiven ? "-" : path);
    const bool isHybrid = options.style == MeshStyle::kHybrid;
    const bool wantsTexture = options.colors == MeshColors::kTexture;
    if (count.isGiven) requireKind(path, FileKind::kText);
    requireFor(smooth, isHybrid, "--style hybrid");
    requireFor(watertight,
               options.style != MeshStyle::kCubes && options.style != MeshStyle::kOctreeCubes,
               "a style without inner faces");
    requireFor(colors, format.holdsAttributes || options.colors == MeshColors::kNone,
               "a format with colours");
    requireFor(shade, format.holdsAttributes && options.colors != MeshColors::kNone, "colours");
    if (wantsTexture && (isHybrid || !(count.isGiven || canHoldTexture(format, path)))) {
      throw UsageError("--colors texture needs a block style, and GLB or an OBJ file named by -o");
    }
    program.expectOutput(format.isBinary && !count.isGiven);
    options.watertight = watertight.isGiven;
    options.shade = shade.isGiven;
    options.attributes = format.holdsAttributes;
    options.separateTouching = !format.holdsAttributes;

    Stream tree = input.open();
    const ChannelSet channels = tree->info().channels;
    if (!colors.isGiven) {
      options.colors = defaultColors(format, count.isGiven ? "-" : path, options, channels);
    }
    if (wantsTexture && channels.has(Channel::kUv)) {
      program.warn("the texture's UVs take the place of the stored ones");
    }
    if (options.smoothing > 0 && channels.has(Channel::kVertex)) {
      program.warn(input.name() + ": it has vertices of its own, so --smooth has no effect");
    }
    if (count.isGiven) {
      return program.files().add(path, fmt::format("{}\n", countFaces(std::move(tree), options)));
    }

    const std::uint64_t faces = meshTree(
        std::move(tree), options, *format.makeWriter({program.files(), path, program.warner()}));
    program.info(fmt::format("{} faces", faces));
    if (faces == 0) program.warn(input.name() + ": the tree is empty, and so is the mesh");
  });
}
