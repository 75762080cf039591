#include "common/result_flags.hpp"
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
      "Holes, overlapping parts and flipped triangles are ordinary input. The extension of -o "
      "picks the format: " +
          treeInputFormats() + "; or obj, ply, stl or glb for a mesh of the blocks.",
      {"voxelize toadstool.obj -r 256 -o toadstool.svt",
       "voxelize toadstool.obj -s 0.05 --fill surface -o toadstool.vox",
       "voxelize toadstool.obj -r 32 -o blocks.glb",
       "voxelize toadstool.obj --with vertex | mesh --style hybrid -o smooth.glb"},
  });
  std::string path = "-";
  Shard shard;
  program.text("MESH", "PATH", meshInputFormats() + "; by default, or as -, standard input.", path);
  const SourceFlags flags(program);
  program.addDepfileOption();
  program.parsed("--shard", "K/N", "Do part K of N, from 1; csg union joins the parts.", shard,
                 shardFrom);
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    flags.check(&result.flags().palette());
    api::OperandOptions options = flags.resolve(program, result.prepare());
    options.source.voxelize.shard = shard;
    result.write(api::voxelizeFor(program.open(path), options, program.context()));
  });
}
