#include "voxpipe/batch/oven.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "voxpipe/batch/sources.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/asset_hooks.hpp"
#include "voxpipe/pipeline/turning.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/recolor.hpp"

namespace voxpipe::batch {
namespace {

Warn warningsInto(Result& result, const std::string& path) {
  return [&result, folder = folderOf(path)](const std::string& message) {
    // Such slices are removed once the new ones are in place.
    if (message.ends_with(kLeftOverSlices)) return;
    std::string text = replaced(message, folder, kFolderMark);
    if (std::ranges::find(result.warnings, text) == result.warnings.end()) {
      result.warnings.push_back(std::move(text));
    }
  };
}

Stream withPalette(Stream tree, const ColorChoices& colors) {
  if (colors.palette.empty()) return tree;
  TreeInfo info = tree->info();
  info.channels.add(Channel::kColor);
  return mapRegions(
      std::move(tree), std::move(info),
      [palette = Palette(colors.palette), dither = colors.dither](const PlacedRegion& placed) {
        return withPalette(*placed.region, palette, dither);
      });
}

TreeReadOptions treeReadingFor(const Recipe& recipe, const std::string& path, Warn warn) {
  const bool hasMaterials =
      recipe.source.voxelize.channels.has(Channel::kMaterial) || recipe.format == extensionOf(path);
  return {"", std::move(warn), hasMaterials, recipe.colors.blocks};
}

/// Returns its triangles.
std::uint64_t writeLevel(Stream tree, const std::string& source, int level,
                         const std::optional<Box>& box, const Recipe& recipe,
                         const MeshOutput& output) {
  if (const MeshFormat* format = findMeshFormat(recipe.format)) {
    return exportMesh(std::move(tree), recipe.meshOf(source, level), *format, output,
                      fmt::format("level {}", level))
        .triangles;
  }
  std::filesystem::path path = output.path;
  if (recipe.format == "slices") {
    // With a pattern of its own, a {} in the name stays text.
    output.files.createFolder(path);
    path /= "{}.png";
  }
  TreeOutput file = recipe.colors.appliedTo({output.files, path, recipe.format, {}, output.warn});
  file.box = box;
  writeTree(tree, file);
  return 0;
}

}  // namespace

Stream Oven::voxelizeFile(const std::string& path, const Recipe& recipe, Result& result) {
  const SourceOptions& options = recipe.source;
  const Warn warn = warningsInto(result, path);
  std::set<std::pair<std::string, std::string>> asked;
  AssetHooks hooks;
  hooks.find = [&](std::string_view reference, const std::filesystem::path& from) {
    const FileFinder::Result& found = inputs_.find(reference, from / "", options.assetRoot);
    if (asked.emplace(reference, from).second) {
      result.searches.push_back(inputs_.note(reference, from, found, folderOf(path)));
    }
    return found;
  };
  hooks.decode = [&](std::string_view bytes, std::string_view name) {
    return images_.decode(bytes, name);
  };

  Mesh mesh = readMesh(*ByteSource::openRegularFile(path),
                       std::filesystem::path(path).parent_path(), readingFor(options, warn), hooks);
  const auto texture =
      options.texture.empty() ? nullptr : images_.decode(recipe.texture, options.texture);
  prepare(mesh, options, texture, path, warn);
  VoxelizeOptions voxelizing = options.voxelize;
  voxelizing.warn = warn;
  return voxelizeNamed(std::move(mesh), std::move(voxelizing), path);
}

Stream Oven::open(const std::string& path, const Recipe& recipe, Result& result) {
  return withPalette(kindOf(path) == SourceKind::kVoxels
                         ? readTree(ByteSource::openRegularFile(path),
                                    treeReadingFor(recipe, path, warningsInto(result, path)))
                         : voxelizeFile(path, recipe, result),
                     recipe.colors);
}

void Oven::write(Stream tree, const std::string& path, const Recipe& recipe,
                 const std::string& folder, OutputFiles& files, Result& result) {
  const Warn warn = warningsInto(result, path);
  const TreeInfo info = tree->info();
  Summarizer summarizer(info);
  tree = mapRegions(std::move(tree), info, [&](const PlacedRegion& placed) {
    summarizer.add(placed);
    return placed.region;
  });
  std::optional<Box> box =
      kindOf(path) == SourceKind::kVoxels ? std::nullopt : boxOf(recipe.source, info.grid);
  for (int level = 0; level <= recipe.lods; ++level) {
    // The last level streams; any other is needed twice.
    std::optional<Tree> kept;
    if (level < recipe.lods) tree = streamOf(kept.emplace(collect(tree)));
    if (level > 0) tree = withPalette(std::move(tree), recipe.colors);
    const std::uint64_t triangles =
        writeLevel(std::exchange(tree, {}), path, level, box, recipe,
                   {files, folder + recipe.outputName(path, level), warn});
    if (level == 0) result.triangles = triangles;
    LodOptions coarser = recipe.lod;
    coarser.warn = warn;
    if (kept) tree = streamOf(std::move(*kept));
    if (kept && !recipe.simplifies()) tree = coarsen(std::move(tree), coarser);
    if (box) box = Box{box->min >> 1, box->max >> 1};
  }
  const Summary summary = summarizer.finish();
  result.voxels = summary.voxels;
  result.digest = summary.digest;
  if (result.voxels == 0 && kindOf(path) == SourceKind::kMesh) warn(noVoxelsFrom(path));
}

}  // namespace voxpipe::batch
