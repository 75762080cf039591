#include "voxpipe/voxelize/voxelize.hpp"

#include <future>
#include <set>

#include <fmt/core.h>

#include "common/depfile.hpp"
#include "common/trees.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

struct Settings {
  VoxelizeOptions options;
  std::string mesh = "-";
  std::string texture;
  std::string assetRoot;
  bool isZUp = false;
};

/// Returns --close.
const Option& addFillOptions(Program& program, VoxelizeOptions& options) {
  program.choice("--fill", {"solid", "surface", "centers", "winding", "outer", "ground", "thin"},
                 "The surface and what lies behind it (the default); the surface alone; the cells "
                 "whose centre is inside; inside by the winding number, whatever the facing; all "
                 "that outside air cannot reach; all below the surface; or the thinnest surface.",
                 options.fill);
  const Option& close = program.option(
      "--close", "N",
      "With --fill outer, let air through only gaps wider than N cells; by default 0.",
      [&](const std::string& text) { options.close = integerFrom(text, 0, kMaxClose); });
  program.choice("--facing", {"auto", "keep", "flip"},
                 "Turn the faces that look the wrong way (the default), trust the file, or reverse "
                 "them all.",
                 options.facing);
  return close;
}

void addColorOptions(Program& program, VoxelizeOptions& options) {
  program.choice("--filter", {"nearest", "average"},
                 "Take the nearest texel (the default), or the mean of all that the cell covers.",
                 options.filter);
  program.option("--alpha-cutoff", "A",
                 "Leave out the surface where its alpha is below A, from 0 to 1. By default the "
                 "materials say; 0 keeps all.",
                 [&](const std::string& text) {
                   options.alphaCutoff = numberFrom(text);
                   if (options.alphaCutoff < 0 || options.alphaCutoff > 1) {
                     throw UsageError("it must be from 0 to 1");
                   }
                 });
  program
      .option("--with", "CHANNELS", "Also store any of normal,uv,vertex,material.",
              [&](const std::string& text) {
                options.channels =
                    options.channels | channelsFrom(text, {Channel::kNormal, Channel::kUv,
                                                           Channel::kVertex, Channel::kMaterial});
              })
      .isRepeatable = true;
}

Shard shardFrom(const std::string& text) {
  const auto parts = partsFrom(text, '/', 2, "K/N");
  const int count = integerFrom(parts[1], 1, 1'000'000);
  return {integerFrom(parts[0], 1, count) - 1, count};
}

/// Adds the other files that it reads to `dependencies`.
Mesh loadMesh(Program& program, const Settings& settings, std::set<std::string>& dependencies) {
  const VoxelizeOptions& options = settings.options;
  MeshReadOptions reading;
  reading.colors =
      options.channels.has(Channel::kColor) && !options.color && settings.texture.empty();
  reading.alpha = options.alphaCutoff && settings.texture.empty();
  if (!settings.assetRoot.empty()) reading.assetRoot = settings.assetRoot;
  reading.warn = program.warner();
  reading.onDependency = [&](const std::filesystem::path& path) { dependencies.insert(path); };

  const auto source = program.open(settings.mesh);
  const auto picture = settings.texture.empty() ? nullptr : program.open(settings.texture);
  source->reportTo(program.progress());
  const auto folder = source->size() ? std::filesystem::path(settings.mesh).parent_path() : "";
  // Decoding a texture often takes longer than reading the mesh.
  auto decoding =
      std::async(picture && !isSingleThreaded() ? std::launch::async : std::launch::deferred, [&] {
        return picture
                   ? std::make_shared<const Image>(decodeImage(picture->readAll(), picture->name()))
                   : nullptr;
      });
  Mesh mesh = readMesh(*source, folder, reading);
  if (settings.isZUp) turnZUpToYUp(mesh);

  const std::shared_ptr<const Image> texture = decoding.get();
  if (!texture) return mesh;
  if (mesh.triangleUvs.empty()) {
    program.warn(source->name() + ": it has no UVs, so --texture has no effect");
  }
  for (Material& material : mesh.materials) {
    material.texture.image = texture;
    material.rule = ColorRule::kFirstFound;
    if (material.transparency == Transparency::kNone) {
      material.transparency = Transparency::kIfCutOut;
    }
    // That was the alpha of the texture which this one replaces.
    if (material.transparency == Transparency::kIfCutOut) material.opacity = {};
  }
  return mesh;
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxelize",
      "turn a mesh into a voxel tree",
      "Holes, overlapping parts and flipped triangles are ordinary input. The extension of -o "
      "picks the format: svt, vox, gox, binvox, qb, txt or npy.",
      {"voxelize toadstool.obj -r 256 -o toadstool.svt",
       "voxelize toadstool.obj -s 0.05 --fill surface -o toadstool.vox",
       "voxelize toadstool.obj --with vertex | mesh --style hybrid -o smooth.glb"},
  });
  Settings settings;
  VoxelizeOptions& options = settings.options;
  std::string depfilePath;
  program.text("MESH", "PATH", "OBJ, STL, PLY, glTF or GLB; by default, or as -, standard input.",
               settings.mesh);
  const Option& resolution = program.option(
      "-r,--resolution", "N", "Fit a grid with N cells along the longest side; by default 128.",
      [&](const std::string& text) { options.resolution = integerFrom(text, 1, kCoordLimit / 2); });
  const GridOptions grid(program,
                         "Use cells of this size, so that meshes voxelized apart line up.");
  const Option& close = addFillOptions(program, options);
  const Option& texture =
      program.text("--texture", "IMAGE", "Use this texture for every face.", settings.texture);
  const Option& color =
      program.option("--color", "RRGGBB", "Use this colour for every face.",
                     [&](const std::string& text) { options.color = colorFrom(text); });
  const Option& noColor = program.flag("--no-color", "Store no colours.");
  const Option& interior = program.option(
      "--interior", "RRGGBB", "The colour inside; by default the mean of the surface.",
      [&](const std::string& text) { options.interior = colorFrom(text); });
  addColorOptions(program, options);
  const Option& normals = program.choice(
      "--normals", {"smooth", "flat"},
      "Store normals: the file's or computed ones (the default), or each triangle's.",
      options.normals);
  program.choice("--up", {"y", "z"}, "The mesh's up axis; z is turned to y.", settings.isZUp);
  program.text("--asset-root", "DIR",
               "Open materials, textures and buffers only inside this folder.", settings.assetRoot);
  const Option& depfile = program.text(
      "--depfile", "PATH", "List the files read, as a rule for Make or Ninja.", depfilePath);
  program.option("--shard", "K/N", "Do part K of N, from 1; csg union joins the parts.",
                 [&](const std::string& text) { options.shard = shardFrom(text); });
  addMaxSurfaceOption(program, options.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    requireAtMostOne({&resolution, &grid.size(), &grid.like()});
    requireFor(grid.origin(), grid.size().isGiven, "-s");
    requireAtMostOne({&texture, &color, &noColor});
    requireAtMostOne({&interior, &noColor});
    requireAtMostOne({&result.palette(), &noColor});
    requireFor(interior, hasInside(options.fill), "a fill with an inside");
    requireFor(close, options.fill == Fill::kOuter, "--fill outer");
    requireFor(depfile, program.outputPath() != "-", "-o");
    result.prepare(program.outputPath());
    if (noColor.isGiven) options.channels.remove(Channel::kColor);
    if (normals.isGiven) options.channels.add(Channel::kNormal);
    if (grid.size().isGiven || grid.like().isGiven) options.grid = grid.grid();
    options.progress = program.progress();

    std::set<std::string> dependencies{settings.mesh, settings.texture, grid.likePath(),
                                       result.palettePath()};
    Mesh mesh = loadMesh(program, settings, dependencies);
    const std::string name = nameOfInput(settings.mesh);
    program.info(fmt::format("{}: {} triangles", name, mesh.triangles.size()));
    options.warn = [&](const std::string& message) { program.warn(name + ": " + message); };
    options.note = [&](const std::string& message) { program.info(name + ": " + message); };
    Stream tree = naming(name, [&] { return voxelize(std::move(mesh), options); });
    program.info(describe(tree->info().grid));
    if (!result.write(std::move(tree)) && options.shard.count == 1) {
      program.warn(name + ": it gives no voxels with these options");
    }

    if (depfile.isGiven) {
      writeDepfile(program.files(), depfilePath, program.outputPath(), dependencies);
    }
  });
}
