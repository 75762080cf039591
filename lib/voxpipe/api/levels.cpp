// The functions that put a tree on another grid.

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/detail/refine.hpp"
#include "voxpipe/api/detail/resampling.hpp"
#include "voxpipe/api/detail/tree_output.hpp"
#include "voxpipe/api/results.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::api {
namespace {

/// Makes `level` from the level before it.
Voxels nextLevel(Voxels finer, int level, const CoarsenOptions& options, const Job& job) {
  const std::string name = finer.name();
  std::optional<Box> box = finer.box();
  if (box) box = Box{box->min >> 1, box->max >> 1};
  const LodOptions step{options.keep, options.enclose,
                        prefixed(fmt::format("level {}: ", level), job.context().warn)};
  return job.result(halveResolution(std::move(finer).stream(), step), name, box);
}

}  // namespace

Voxels resample(Voxels tree, const Grid& grid, double maxSurface, const Context& context) {
  voxpipe::validate(grid);
  const Job job(context);
  const std::string name = tree.name();
  Tree whole = std::move(tree).collect();
  return job.result(naming(name, [&] { return resampleOnto(std::move(whole), grid, maxSurface); }),
                    name);
}

Voxels coarsen(Voxels tree, const CoarsenOptions& options, const Context& context) {
  requireBetween("--levels", options.levels, 0, kMaxCoarserLevels);
  const Job job(context);
  for (int level = 1; level <= options.levels; ++level) {
    tree = nextLevel(std::move(tree), level, options, job);
  }
  return tree;
}

Voxels refine(Voxels tree, const RefineOptions& options, const Context& context) {
  requireBetween("--refine", options.levels, 1, kMaxFinerLevels);
  const Job job(context);
  const std::string name = tree.name();
  Tree coarse = std::move(tree).collect();
  Stream fine = naming(name, [&] {
    return refineTree(std::move(coarse), options.levels, options.maxSurface,
                      job.context().progress);
  });
  return job.result(std::move(fine), name);
}

void validate(const CoarsenOptions& levels, const std::filesystem::path& pattern) {
  requireBetween("--levels", levels.levels, 0, kMaxCoarserLevels);
  requireFor("--chain", true, isPattern(pattern), "{} where the level goes");
}

void writeLevels(Voxels tree, const Output& pattern, const CoarsenOptions& levels,
                 const std::optional<std::filesystem::path>& coarsest,
                 const TreeFileOptions& options, const Context& context) {
  validate(levels, pattern.path);
  const bool areMeshes =
      isMeshFormat(chooseFormat(ResultKind::kModel, pattern.path, options.format));
  if (coarsest) chooseFormat(ResultKind::kModel, *coarsest, options.format);
  const Job job(context);
  job.writeTo(pattern, [&](OutputFiles& files) {
    std::vector<std::unique_ptr<TreeWriter>> writers;
    Voxels current = std::move(tree);
    for (int level = 0; level <= levels.levels; ++level) {
      if (level > 0) current = nextLevel(std::move(current), level, levels, job);
      const std::string path = replaced(pattern.path, "{}", std::to_string(level));
      if (areMeshes) {
        writeModel(current.copy(), {files, path}, options, context);
        continue;
      }
      // Voxel files are all written in one pass.
      writers.push_back(
          makeTreeWriter(current.info(), treeOutputFor(current, files, path, options, job)));
      current = std::move(current).tap(
          [writer = writers.back().get()](const PlacedRegion& placed) { writer->add(placed); });
    }
    if (coarsest) {
      writeModel(std::move(current), {files, *coarsest}, options, context);
    } else {
      drain(std::move(current).stream());
    }
    for (const auto& writer : writers) writer->finish();
  });
}

}  // namespace voxpipe::api
