#include "voxpipe/batch/asset_builder.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "voxpipe/api/detail/source_steps.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::batch {
namespace {

/// Its warnings go into the result, each once, and without the folder of the source at `path`.
Context contextFor(Result& result, const std::string& path) {
  return {.warn = [&result, folder = folderOf(path)](const std::string& message) {
    // Such slices are removed once the new ones are in place.
    if (message.ends_with(kLeftOverSlices)) return;
    std::string text = replaced(message, folder, kFolderMark);
    if (std::ranges::find(result.warnings, text) == result.warnings.end()) {
      result.warnings.push_back(std::move(text));
    }
  }};
}

api::Voxels withPalette(api::Voxels tree, const Recipe& recipe, const Context& context) {
  const api::TreeFileOptions& colors = recipe.options().colors;
  return api::applyPalette(std::move(tree), colors.palette, colors.dither, context);
}

api::Voxels nextLevel(api::Voxels tree, const Recipe& recipe, Context context) {
  api::CoarsenOptions step = recipe.options().lods;
  step.levels = 1;
  // Every step would call its result level 1.
  context.warn = [warn = context.warn](const std::string& message) {
    warn(replaced(message, "level 1: ", ""));
  };
  return api::coarsen(std::move(tree), step, context);
}

/// Returns the number of its triangles.
std::uint64_t writeLevel(api::Voxels tree, const std::string& source, int level,
                         const Recipe& recipe, api::Output output, const Context& context) {
  if (recipe.writesMeshes()) {
    return api::writeMesh({std::move(tree).stream(), fmt::format("level {}", level)}, output,
                          recipe.meshRequest(source, level), context)
        .triangles;
  }
  api::TreeFileOptions options = recipe.options().colors;
  options.format = recipe.options().format;
  if (options.format == "slices") {
    // With a pattern of our own, any {} in the source's name stays plain text.
    output.files->createFolder(output.path);
    output.path /= "{}.png";
  }
  api::writeTree(std::move(tree), output, options, context);
  return 0;
}

}  // namespace

api::Voxels AssetBuilder::open(const std::string& path, const Recipe& recipe, Result& result) {
  const RecipeOptions& options = recipe.options();
  std::set<std::pair<std::string, std::string>> asked;
  AssetHooks hooks;
  hooks.find = [&](std::string_view reference, const std::filesystem::path& from) {
    const FileFinder::Result& found = inputs_.find(reference, from / "", options.source.assetRoot);
    if (asked.emplace(reference, from).second) {
      result.searches.push_back(inputs_.note(reference, from, found, folderOf(path)));
    }
    return found;
  };
  hooks.decode = [&](std::string_view bytes, std::string_view name) {
    return images_.decode(bytes, name);
  };
  const api::TreeOpenOptions ifTree{
      .materials = options.source.voxelize.channels.has(Channel::kMaterial) ||
                   options.format == extensionOf(path),
      .blocks = options.colors.blocks};

  const Context context = contextFor(result, path);
  api::Input file(ByteSource::openRegularFile(path), std::filesystem::path(path).parent_path());
  // A folder's sources are known by their extensions, so an .xyz file is a cloud even if its
  // numbers are whole.
  if (fileFormat(extensionOf(path)).has(FileFormat::kTreeInput)) {
    return withPalette(api::openTree(std::move(file), ifTree, context), recipe, context);
  }
  api::MeshSource mesh = api::readMeshSource(std::move(file), options.source, hooks, context);
  return withPalette(
      api::voxelizeSource(std::move(mesh), options.source, api::IfEmpty::kWarn, context), recipe,
      context);
}

void AssetBuilder::write(api::Voxels tree, const std::string& path, const Recipe& recipe,
                         const std::string& folder, OutputFiles& files, Result& result) {
  const Context context = contextFor(result, path);
  Summarizer summarizer(tree.info());
  api::Voxels current =
      std::move(tree).tap([&](const PlacedRegion& placed) { summarizer.add(placed); });
  const int lastLevel = recipe.options().lods.levels;
  for (int level = 0;; ++level) {
    // The last level streams. Any other is needed twice: for its own file and for the next level.
    std::optional<api::Voxels> next;
    if (level < lastLevel) next = current.copy();
    // A coarser voxel has the mean colour of its children, which the palette may lack.
    if (level > 0) current = withPalette(std::move(current), recipe, context);
    const std::uint64_t triangles =
        writeLevel(std::move(current), path, level, recipe,
                   {files, folder + recipe.outputName(path, level)}, context);
    if (level == 0) result.triangles = triangles;
    if (!next) break;
    current = recipe.simplifies() ? std::move(*next) : nextLevel(std::move(*next), recipe, context);
  }
  const Summary summary = summarizer.finish();
  result.voxels = summary.voxels;
  result.digest = summary.digest;
  // The manifest lists this warning after those of the outputs.
  std::stable_partition(
      result.warnings.begin(), result.warnings.end(),
      [](const std::string& warning) { return !warning.ends_with(api::kGivesNoVoxels); });
}

}  // namespace voxpipe::batch
