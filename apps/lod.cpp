#include "common/lod_flags.hpp"
#include "common/trees.hpp"
#include "voxpipe/pipeline/refine.hpp"
#include "voxpipe/pipeline/turning.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "lod",
      "make a voxel tree coarser or finer",
      "Each level doubles the size of the cells and keeps the origin. A parent has the same "
      "channels as its children, and the mean of those that are visible.",
      {"voxshape torus --radius 40 --tube 12 | lod --levels 2 -o coarse.svt",
       "voxshape sphere --radius 50 | lod --levels 3 --chain 'ball_{}.svt'",
       "lod coarse.svt --refine 1 -o finer.svt"},
  });
  TreeInput input(program);
  int count = 1;
  VoxelizeOptions refining;
  std::string pattern;
  const Option& levels =
      program.option("--levels", "N", "Go N levels coarser; by default 1.",
                     [&](const std::string& text) { count = integerFrom(text, 0, 31); });
  const LodFlags flags(program);
  const Option& chain = program.text(
      "--chain", "PATTERN",
      "Write every level from 0 to N in one pass, with its number in place of {}.", pattern);
  const Option& refines = program.option(
      "--refine", "N", "Go N levels finer, following the surface channel, or else the hybrid mesh.",
      [&](const std::string& text) { count = integerFrom(text, 1, 30); });
  const Option& limit = addMaxSurfaceOption(program, refining.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    for (const Option* coarser : std::initializer_list<const Option*>{
             &levels, program.find("--keep"), program.find("--vertex"), &chain}) {
      requireAtMostOne({coarser, &refines});
    }
    requireFor(chain, pattern.find("{}") != std::string::npos, "{} where the level goes");
    const bool hasOutput = !chain.isGiven || program.hasOutputOption();
    requireKind(pattern, FileKind::kTree);
    requireFor(limit, refines.isGiven, "--refine");
    result.prepare(hasOutput ? program.outputPath() : pattern);
    refining.progress = program.progress();

    // A chain may be in another format than -o.
    Stream tree = chain.isGiven && treeFormatOf(pattern) !=
                                       treeFormatOf(hasOutput ? program.outputPath() : pattern)
                      ? input.open()
                      : result.open(input.path());
    if (refines.isGiven) {
      Tree coarse = collect(tree);
      result.write(
          naming(input.name(), [&] { return refine(std::move(coarse), count, refining); }));
      return;
    }
    std::vector<std::unique_ptr<TreeWriter>> writers;
    for (int level = 0; level <= count; ++level) {
      LodOptions options = flags.resolve();
      options.warn = [&program, level](const std::string& message) {
        program.warn("level " + std::to_string(level) + ": " + message);
      };
      if (level > 0) tree = coarsen(std::move(tree), options);
      if (!chain.isGiven) continue;
      const TreeInfo info = tree->info();
      const std::string path = replaced(pattern, "{}", std::to_string(level));
      TreeWriter* writer = writers.emplace_back(makeTreeWriter(info, result.outputTo(path))).get();
      tree = mapRegions(std::move(tree), info, [writer](const PlacedRegion& placed) {
        writer->add(placed);
        return placed.region;
      });
    }
    if (hasOutput) {
      result.write(std::move(tree));
    } else {
      drain(tree);
    }
    for (const auto& writer : writers) writer->finish();
  });
}
