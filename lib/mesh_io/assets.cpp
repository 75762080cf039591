#include "voxpipe/mesh_io/assets.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostWarnings = 100;

std::shared_ptr<const Image> adapted(const std::shared_ptr<const Image>& image, Assets::Use use) {
  if (use == Assets::Use::kColor) return image;
  const bool hasAlpha =
      std::ranges::any_of(image->pixels, [](Color pixel) { return pixel.a != 255; });
  if (hasAlpha == (use == Assets::Use::kOpacity)) return image;
  // An opacity map without alpha of its own has it as brightness.
  auto copy = std::make_shared<Image>(*image);
  for (Color& pixel : copy->pixels) pixel.a = hasAlpha ? 255 : pixel.g;
  return copy;
}

}  // namespace

Assets::Assets(fs::path folder, const MeshReadOptions& options)
    : folder_(std::move(folder)), options_(options), finder_(options.assetRoot) {}

void Assets::warn(const std::string& message) {
  if (warnings_.size() > kMostWarnings || !warnings_.insert(message).second) return;
  options_.warn(warnings_.size() > kMostWarnings ? "further warnings are left out" : message);
}

bool Assets::exists(std::string_view reference, const fs::path& from) {
  return finder_.find(reference, from).problem.empty();
}

FileFinder::Result Assets::find(std::string_view reference, const fs::path& from) {
  const auto [entry, isNew] = found_.try_emplace({std::string(reference), from});
  FileFinder::Result& result = entry->second;
  if (!isNew) return result;
  result = finder_.find(reference, from);
  if (!result.problem.empty() && from != folder_) {
    FileFinder::Result second = finder_.find(reference, folder_);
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
  const auto [path, problem, searched] = find(reference, from);
  if (!problem.empty()) {
    warn(fmt::format("{}: texture {}: {}; using the material's colour", where, excerpt(reference),
                     problem));
    return;
  }
  std::error_code error;
  const std::string& name =
      nameOfRealPath_.try_emplace(fs::canonical(path, error), path).first->second;
  requests_[name].users.emplace_back(material, use);
}

void Assets::addTextureData(std::size_t material, Use use, const std::string& name,
                            const std::function<std::string()>& readBytes) {
  Request& request = requests_[name];
  if (!request.bytes) request.bytes = readBytes();
  request.users.emplace_back(material, use);
}

void Assets::loadTextures(Mesh& mesh) {
  const std::vector<std::pair<std::string, Request>> requests(
      std::make_move_iterator(requests_.begin()), std::make_move_iterator(requests_.end()));
  std::vector<std::string> problems(requests.size());
  parallelFor(requests.size(), [&](std::size_t i) {
    const auto& [name, request] = requests[i];
    try {
      const auto image = std::make_shared<const Image>(decodeImage(
          request.bytes ? *request.bytes : ByteSource::openRegularFile(name)->readAll(), name));
      std::map<Use, std::shared_ptr<const Image>> versions;
      for (const auto& [index, use] : request.users) {
        if (!versions.contains(use)) versions[use] = adapted(image, use);
        Material& material = mesh.materials[index];
        (use == Use::kOpacity ? material.opacity : material.texture).image = versions[use];
      }
    } catch (const Error& error) {
      problems[i] = error.what();
    }
  });
  for (const std::string& problem : problems) {
    if (!problem.empty()) warn(problem + "; using the material's colour");
  }
}

}  // namespace voxpipe
