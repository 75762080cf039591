#include "voxpipe/mesh_io/common/assets.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/geometry/image_cleaner.hpp"
#include "voxpipe/mesh_io/common/udim.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostWarnings = 100;

using Use = Assets::Use;

std::shared_ptr<const Image> adapted(const std::shared_ptr<const Image>& image, Use use) {
  if (use == Use::kColor || use == Use::kEmission) return image;
  const bool hasAlpha =
      std::ranges::any_of(image->pixels, [](Color pixel) { return pixel.a != 255; });
  if (use == Use::kOwnAlpha) return hasAlpha ? image : nullptr;
  if (use == (hasAlpha ? Use::kOpacity : Use::kOpaqueColor)) return image;
  auto copy = std::make_shared<Image>(*image);
  for (Color& pixel : copy->pixels) {
    pixel.a = use == Use::kOpaqueColor                  ? 255
              : use == Use::kRed                        ? pixel.r
              : use == Use::kBlue || use == Use::kMetal ? pixel.b
                                                        : pixel.g;
  }
  return copy;
}

Texture& textureFor(Use use, Material& material) {
  if (use == Use::kColor || use == Use::kOpaqueColor) return material.texture;
  if (use == Use::kMetal) return material.metalMap;
  if (use == Use::kRoughness) return material.roughnessMap;
  return use == Use::kEmission ? material.emissionMap : material.opacity;
}

const char* fallbackFor(Use use) {
  if (use >= Use::kMetal) return "going on without that map";
  return use < Use::kOpacity ? "using the material's colour" : "nothing is cut out";
}

/// Keeps the end, where the name is.
std::string excerptOfPath(std::string_view path) {
  constexpr std::size_t kKept = 77;
  return path.size() <= kKept + 3 ? excerpt(path)
                                  : excerpt(fmt::format("...{}", path.substr(path.size() - kKept)));
}

/// Tells without decoding; may say yes wrongly.
bool mayHaveAlpha(std::string_view bytes) {
  constexpr std::size_t kColorType = 25;
  if (!isPng(bytes) || bytes.size() <= kColorType) return !bytes.starts_with("\xff\xd8");
  return (bytes[kColorType] & 4) != 0 || bytes.find("tRNS") != std::string_view::npos;
}

}  // namespace

Assets::Assets(fs::path folder, const MeshReadOptions& options, const AssetHooks& hooks)
    : folder_(std::move(folder)), options_(options), hooks_(hooks), finder_(options.assetRoot) {}

void Assets::warn(const std::string& message) {
  if (isQuiet_ || warnings_.size() > kMostWarnings || !warnings_.insert(message).second) return;
  options_.warn(warnings_.size() > kMostWarnings ? "further warnings are left out" : message);
}

void Assets::optionally(bool isQuiet, const std::function<void()>& request) {
  const bool wasQuiet = std::exchange(isQuiet_, isQuiet_ || isQuiet);
  try {
    request();
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    warn(error.what());
  }
  isQuiet_ = wasQuiet;
}

FileFinder::Result Assets::search(std::string_view reference, const fs::path& from) {
  return hooks_.find ? hooks_.find(reference, from) : finder_.find(reference, from);
}

bool Assets::exists(std::string_view reference, const fs::path& from) {
  return search(reference, from).problem.empty();
}

FileFinder::Result Assets::find(std::string_view reference, const fs::path& from) {
  const auto [entry, isNew] = found_.try_emplace({std::string(reference), from});
  FileFinder::Result& result = entry->second;
  if (!isNew) return result;
  result = search(reference, from);
  if (!result.problem.empty() && from != folder_) {
    FileFinder::Result second = search(reference, folder_);
    result.searched.merge(second.searched);
    if (second.problem.empty()) result = std::move(second);
  }
  if (!options_.onDependency) return result;
  if (result.problem.empty()) options_.onDependency(result.path);
  for (const fs::path& folder : result.searched) options_.onDependency(folder);
  return result;
}

void Assets::addTextureFile(std::size_t material, Use use, std::string_view reference,
                            const fs::path& from, std::string_view where) {
  if (isTilePattern(reference)) {
    tiled_.insert({material, {use, std::string(reference), from, std::string(where), isQuiet_}});
    return;
  }
  const auto [path, problem, searched] = find(reference, from);
  if (!problem.empty()) {
    warn(fmt::format("{}: texture {}: {}; {}", where, excerptOfPath(reference), problem,
                     fallbackFor(use)));
    return;
  }
  std::error_code error;
  const std::string& name =
      nameOfRealPath_.try_emplace(fs::canonical(path, error), path).first->second;
  requests_[name].users.emplace_back(material, use);
  requests_[name].isQuiet &= isQuiet_;
}

void Assets::addTextureData(std::size_t material, Use use, const std::string& name,
                            const std::function<std::string()>& readBytes) {
  if (!requests_.contains(name)) requests_[name].bytes = readBytes();
  Request& request = requests_[name];
  request.isQuiet &= isQuiet_;
  request.users.emplace_back(material, use);
}

std::vector<std::size_t> Assets::requestTiles(Mesh& mesh) {
  if (tiled_.empty()) return {};
  std::set<std::size_t> materials;
  for (const auto& entry : tiled_) materials.insert(entry.first);
  const std::size_t first = mesh.materials.size();
  std::vector<std::size_t> originals;
  for (const TileMaterial& copy : splitByTile(mesh, materials)) {
    const std::size_t index = first + originals.size();
    originals.push_back(copy.original);
    for (auto [entry, end] = tiled_.equal_range(copy.original); entry != end; ++entry) {
      const TiledRequest& request = entry->second;
      textureFor(request.use, mesh.materials[index]) = {.image = nullptr,
                                                        .offset = -Vec2(copy.tile),
                                                        .wrapU = Wrap::kClamp,
                                                        .wrapV = Wrap::kClamp};
      optionally(request.isQuiet, [&] {
        addTextureFile(index, request.use, nameOfTile(request.pattern, copy.tile), request.from,
                       request.where);
      });
    }
  }
  return originals;
}

void Assets::decodeAll(Mesh& mesh) {
  const std::vector<std::pair<std::string, Request>> requests(
      std::make_move_iterator(requests_.begin()), std::make_move_iterator(requests_.end()));
  std::vector<std::string> problems(requests.size());
  parallelFor(requests.size(), [&](std::size_t i) {
    const auto& [name, request] = requests[i];
    try {
      const std::string file = request.bytes ? "" : ByteSource::openRegularFile(name)->readAll();
      const std::string_view bytes = request.bytes ? *request.bytes : file;
      const auto wantsOwnAlpha = [](const auto& user) { return user.second == Use::kOwnAlpha; };
      if (std::ranges::all_of(request.users, wantsOwnAlpha) && !mayHaveAlpha(bytes)) return;
      const auto image = hooks_.decode ? hooks_.decode(bytes, name)
                                       : std::make_shared<const Image>(decodeImage(bytes, name));
      std::map<Use, std::shared_ptr<const Image>> versions;
      for (const auto& [index, use] : request.users) {
        if (!versions.contains(use)) versions[use] = adapted(image, use);
        textureFor(use, mesh.materials[index]).image = versions[use];
      }
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kCancelled) throw;
      if (!request.isQuiet) {
        problems[i] = fmt::format("{}; {}", error.what(), fallbackFor(request.users[0].second));
      }
    }
  });
  for (const std::string& problem : problems) {
    if (!problem.empty()) warn(problem);
  }
}

void Assets::loadTextures(Mesh& mesh) {
  const std::size_t firstTile = mesh.materials.size();
  const std::vector<std::size_t> originals = requestTiles(mesh);
  decodeAll(mesh);
  for (std::size_t i = mesh.materials.size(); i-- > 0;) {
    const std::size_t original = i < firstTile ? i : originals[i - firstTile];
    Material& material = mesh.materials[i];
    for (const auto map : {&Material::texture, &Material::opacity, &Material::emissionMap,
                           &Material::metalMap, &Material::roughnessMap}) {
      if (!(material.*map).image) material.*map = mesh.materials[original].*map;
    }
    if (needMetalMap_.contains(original) && !material.metalMap.image) material.properties.metal = 0;
    if (needEmissionMap_.contains(original) && !material.emissionMap.image) {
      material.emission = {0, 0, 0};
      material.properties.emission = {};
    }
  }
  for (Material& material : mesh.materials) {
    // As a map, an even glow shows wherever the texture is black.
    const auto isBlack = [](Color pixel) { return pixel.r == 0 && pixel.g == 0 && pixel.b == 0; };
    if (isBlack(material.emission) || material.emissionMap.image || !material.texture.image) {
      continue;
    }
    if (std::ranges::all_of(material.texture.image->pixels, isBlack)) {
      material.emissionMap.image = std::make_shared<const Image>(1, 1);
    }
  }
}

}  // namespace voxpipe
