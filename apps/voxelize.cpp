#include <set>

#include "common/depfile.hpp"
#include "common/source_flags.hpp"
#include "voxpipe/core/background.hpp"
#include "voxpipe/core/format.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

Shard shardFrom(const std::string& text) {
  const auto parts = partsFrom(text, '/', 2, "K/N");
  const int count = integerFrom(parts[1], 1, 1'000'000);
  return {integerFrom(parts[0], 1, count) - 1, count};
}

/// Adds the other files that it reads to `dependencies`.
Mesh loadMesh(Program& program, const std::string& path, const SourceOptions& options,
              std::set<std::string>& dependencies) {
  MeshReadOptions reading = readingFor(options, program.warner());
  reading.onDependency = [&](const std::filesystem::path& file) { dependencies.insert(file); };

  const auto source = program.open(path);
  const auto picture = options.texture.empty() ? nullptr : program.open(options.texture);
  source->reportTo(program.progress());
  const auto folder = source->size() ? std::filesystem::path(path).parent_path() : "";
  // Decoding a texture often takes longer than reading the mesh.
  std::shared_ptr<const Image> texture;
  Background decoding;
  if (picture) {
    decoding.start([&] {
      texture = std::make_shared<const Image>(decodeImage(picture->readAll(), picture->name()));
    });
  }
  Mesh mesh = readMesh(*source, folder, reading);
  decoding.wait();
  prepare(mesh, options, texture, source->name(), program.warner());
  return mesh;
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxelize",
      "turn a mesh into a voxel tree",
      "Holes, overlapping parts and flipped triangles are ordinary input. The extension of -o "
      "picks the format: svt, vox, gox, binvox, qb, txt, npy, schem, litematic or vdb.",
      {"voxelize toadstool.obj -r 256 -o toadstool.svt",
       "voxelize toadstool.obj -s 0.05 --fill surface -o toadstool.vox",
       "voxelize toadstool.obj --with vertex | mesh --style hybrid -o smooth.glb"},
  });
  std::string path = "-";
  std::string depfilePath;
  Shard shard;
  program.text("MESH", "PATH",
               "OBJ, STL, PLY, glTF, GLB, FBX, DAE, 3DS, 3MF, OFF or XYZ; by default, or as -, "
               "standard input.",
               path);
  const SourceFlags flags(program);
  const Option& depfile = program.text(
      "--depfile", "PATH", "List the files read, as a rule for Make or Ninja.", depfilePath);
  program.option("--shard", "K/N", "Do part K of N, from 1; csg union joins the parts.",
                 [&](const std::string& text) { shard = shardFrom(text); });
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    flags.check(result.palette());
    requireFor(depfile, program.outputPath() != "-", "-o");
    result.prepare(program.outputPath());
    SourceOptions options = flags.resolve(program);
    options.voxelize.shard = shard;
    options.voxelize.progress = program.progress();
    options.voxelize.warn = program.warner();
    options.voxelize.note = [&](const std::string& message) { program.info(message); };

    std::set<std::string> dependencies{path, options.texture, flags.likePath()};
    for (const std::string& file : result.paths()) dependencies.insert(file);
    Mesh mesh = loadMesh(program, path, options, dependencies);
    const std::string name = nameOfInput(path);
    program.info(mesh.triangles.empty()
                     ? fmt::format("{}: {} points", name, mesh.positions.size())
                     : fmt::format("{}: {} triangles", name, mesh.triangles.size()));
    Stream tree = voxelizeNamed(std::move(mesh), options.voxelize, name);
    program.info(describe(tree->info().grid));
    const std::optional<Box> box = boxOf(options, tree->info().grid);
    if (!result.write(std::move(tree), box) && shard.count == 1) program.warn(noVoxelsFrom(name));

    if (depfile.isGiven) {
      writeDepfile(program.files(), depfilePath, program.outputPath(), dependencies);
    }
  });
}
