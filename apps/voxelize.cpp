#include "common/source_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

Shard shardFrom(std::string_view text) {
  const auto parts = partsFrom(text, '/', 2, "K/N");
  const int count = integerFrom(parts[1], 1, 1'000'000);
  return {integerFrom(parts[0], 1, count) - 1, count};
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxelize",
      "turn a mesh into a voxel tree",
      "Holes, overlapping parts and flipped triangles are ordinary input. The extension of -o "
      "picks the format: " +
          treeInputFormats() + ".",
      {"voxelize toadstool.obj -r 256 -o toadstool.svt",
       "voxelize toadstool.obj -s 0.05 --fill surface -o toadstool.vox",
       "voxelize toadstool.obj --with vertex | mesh --style hybrid -o smooth.glb"},
  });
  std::string path = "-";
  std::string depfilePath;
  Shard shard;
  program.text("MESH", "PATH", meshInputFormats() + "; by default, or as -, standard input.", path);
  const SourceFlags flags(program);
  const Option& depfile = program.text(
      "--depfile", "PATH", "List the files read, as a rule for Make or Ninja.", depfilePath);
  program.parsed("--shard", "K/N", "Do part K of N, from 1; csg union joins the parts.", shard,
                 shardFrom);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    flags.check(result.flags().palette());
    requireFor(depfile, program.outputPath() != "-", "-o");
    result.prepare();

    std::set<std::string> dependencies{path};
    for (const std::string& file : flags.paths()) dependencies.insert(file);
    for (const std::string& file : result.flags().paths()) dependencies.insert(file);
    api::SourceOptions options = flags.resolve(program);
    options.voxelize.shard = shard;
    options.onDependency = [&](const std::filesystem::path& file) { dependencies.insert(file); };
    result.write(api::voxelize(program.open(path), options, program.context()));
    if (depfile.isGiven) {
      api::writeDepfile(program.outputTo(depfilePath), program.outputPath(), dependencies);
    }
  });
}
