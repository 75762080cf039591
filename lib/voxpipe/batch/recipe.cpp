#include "voxpipe/batch/recipe.hpp"

#include <cmath>

#include "voxpipe/batch/recipe_identity.hpp"
#include "voxpipe/core/file_formats.hpp"

namespace voxpipe::batch {
namespace {

/// No level gets fewer triangles than a box has, or a smaller texture than this, unless the first
/// level does.
constexpr int kFewestLevelTriangles = 12;
constexpr int kSmallestLevelTexture = 128;

}  // namespace

Recipe::Recipe(RecipeOptions options) : options_(std::move(options)) {
  const std::optional<std::filesystem::path>& root = options_.source.assetRoot;
  if (root && !std::filesystem::is_directory(*root)) {
    throw Error(ErrorKind::kIo, root->string() + ": the asset root is not a folder");
  }
  // The tree is not kept, so it gets whatever channels the mesh needs.
  ChannelSet& channels = options_.source.voxelize.channels;
  if (writesMeshes()) channels = channels | api::channelsFor(options_.mesh);
  identity_ = identityOf(options_);
}

bool Recipe::writesMeshes() const {
  return fileFormat(options_.format).has(FileFormat::kMeshOutput);
}

std::string Recipe::outputName(const std::string& sourcePath, int level) const {
  const std::string name = sourcePath.substr(sourcePath.rfind('/') + 1);
  return name.substr(0, name.rfind('.')) + options_.suffix +
         (level > 0 ? "_lod" + std::to_string(level) : "") + '.' +
         (options_.format == "atlas" ? "png" : options_.format);
}

api::MeshRequest Recipe::meshRequest(const std::string& sourcePath, int level) const {
  api::MeshRequest request = options_.mesh;
  request.format = options_.format;
  const std::string file = outputName(sourcePath, level);
  request.name = file.substr(0, file.rfind('.'));
  if (const std::optional<int> first = request.triangles) {
    request.triangles = std::max(*first >> level, std::min(*first, kFewestLevelTriangles));
  }
  if (request.error) request.error = std::ldexp(*request.error, level);
  // Half the triangles need half the texels, so the side is halved at every other level.
  if (const std::optional<int> first = request.textureSize; first && simplifies()) {
    request.textureSize =
        std::max(*first >> (level + 1) / 2, std::min(*first, kSmallestLevelTexture));
  }
  if (level > 0) request.hulls.reset();
  return request;
}

}  // namespace voxpipe::batch
