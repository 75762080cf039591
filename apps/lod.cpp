#include "common/lod_flags.hpp"
#include "common/tree_flags.hpp"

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
  const TreeInput input(program);
  int coarser = 1;
  api::RefineOptions refining;
  std::string pattern;
  program.integer("--levels", "Go N levels coarser; by default 1.", coarser, 0,
                  api::kMaxCoarserLevels);
  const LodFlags flags(program);
  const Option& chain = program.text(
      "--chain", "PATTERN",
      "Write every level from 0 to N in one pass, with its number in place of {}.", pattern);
  const Option& refines = program.integer(
      "--refine", "Go N levels finer, following the surface channel, or else the hybrid mesh.",
      refining.levels, 1, api::kMaxFinerLevels);
  const Option& limit = addMaxSurfaceOption(program, refining.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    for (const char* option : {"--levels", "--keep", "--vertex", "--chain"}) {
      requireAtMostOne({program.find(option), &refines});
    }
    if (chain.isGiven) api::validate(flags.resolve(coarser), pattern);
    requireFor(limit, refines.isGiven, "--refine");

    if (chain.isGiven) {
      result.prepareFor(pattern);
      std::optional<std::filesystem::path> coarsest;
      if (program.hasOutputOption()) coarsest = program.outputPath();
      return api::writeLevels(input.open(result.opening()), program.outputTo(pattern),
                              flags.resolve(coarser), coarsest, result.options(),
                              program.context());
    }
    result.prepare();
    api::Voxels tree = input.open(result.opening());
    result.write(refines.isGiven
                     ? api::refine(std::move(tree), refining, program.context())
                     : api::coarsen(std::move(tree), flags.resolve(coarser), program.context()));
  });
}
