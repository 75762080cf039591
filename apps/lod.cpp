#include "common/lod_flags.hpp"
#include "common/operand_flags.hpp"
#include "common/result_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "lod",
      "Each level doubles the size of the cells and keeps the origin. A parent has the same "
      "channels as its children, and the mean of those that are visible.",
      {"voxshape torus --radius 40 --tube 12 | lod --levels 2 -o coarse.svt",
       "voxshape sphere --radius 50 | lod --levels 3 --chain 'ball_{}.svt'",
       "lod coarse.svt --refine 1 -o finer.svt"},
  });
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
  ModelInput input(program);
  ModelResult result(program);

  return program.run(argc, argv, [&] {
    for (const char* option : {"--levels", "--keep", "--vertex", "--chain"}) {
      requireAtMostOne({program.find(option), &refines});
    }
    if (chain.isGiven) api::validate(flags.resolve(coarser), pattern);

    if (chain.isGiven) {
      api::Voxels tree = input.openVoxels(result.prepareFor(pattern));
      std::optional<std::filesystem::path> coarsest;
      if (program.hasOutputOption()) coarsest = program.outputPath();
      return api::writeLevels(std::move(tree), program.outputTo(pattern), flags.resolve(coarser),
                              coarsest, result.options(), program.context());
    }
    api::Voxels tree = input.openVoxels(result.prepare());
    refining.maxSurface = input.maxSurface();
    result.write(refines.isGiven
                     ? api::refine(std::move(tree), refining, program.context())
                     : api::coarsen(std::move(tree), flags.resolve(coarser), program.context()));
  });
}
