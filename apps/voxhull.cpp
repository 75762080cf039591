#include "common/collider_flags.hpp"
#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/pipeline/mesh_export.hpp"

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
  TreeInput input(program);
  const ColliderFlags flags(program, "Make at most N; by default 16.");
  std::string name = "hull";
  program.option("--name", "NAME", "What their names start with; by default hull.",
                 [&](const std::string& text) { name = toValidUtf8(text); });
  double scale = 1;
  program.option("--scale", "F", "Multiply their coordinates by F, as mesh does.",
                 [&](const std::string& text) { scale = positiveFrom(text); });
  enum Format { kObj, kGlb } format{};
  const Option& formats =
      program.choice("--format", {"obj", "glb"}, "The format, whatever the extension.", format);

  return program.run(argc, argv, [&] {
    const ColliderOptions options = flags.resolve(true);
    const std::string& path = program.outputPath();
    if (!formats.isGiven) {
      requireKind(path, FileKind::kObjects);
      format = extensionOf(path) == "glb" ? kGlb : kObj;
    }
    program.expectOutput(format == kGlb);
    Tree tree = collect(inOtherUnits(input.open(), scale));
    MeshLayout layout;
    layout.finestDetail = tree.info().grid.size;
    layout.colliders = makeColliders(std::move(tree), options, name);
    if (layout.colliders.empty()) {
      program.warn(input.name() + ": the tree is empty, so there are no hulls");
    }
    program.info(fmt::format("{} hulls", layout.colliders.size()));
    const auto writer = findMeshFormat(format == kGlb ? "glb" : "obj")
                            ->makeWriter({program.files(), path, program.warner()});
    writer->begin(layout);
    writer->end();
  });
}
