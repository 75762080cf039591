#include "voxpipe/mesh_io/assets.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostWarnings = 100;

/// An opacity map without alpha of its own has it as brightness.
std::shared_ptr<const Image> asOpacity(const std::shared_ptr<const Image>& image) {
  if (std::ranges::any_of(image->pixels, [](Color pixel) { return pixel.a != 255; })) return image;
  auto opacity = std::make_shared<Image>(*image);
  for (Color& pixel : opacity->pixels) pixel.a = pixel.g;
  return opacity;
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
  if (!result.problem.empty() && from != folder_ && exists(reference, folder_)) {
    result = finder_.find(reference, folder_);
  }
  if (options_.onDependency) options_.onDependency(result.path);
  return result;
}

void Assets::addTextureFile(std::size_t material, Use use, std::string_view reference,
                            const fs::path& from, std::string_view where) {
  const auto [path, problem] = find(reference, from);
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

void Assets::addTextureData(std::size_t material, const std::string& name,
                            const std::function<std::string()>& readBytes) {
  Request& request = requests_[name];
  if (!request.bytes) request.bytes = readBytes();
  request.users.emplace_back(material, Use::kColor);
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
      std::shared_ptr<const Image> opacity;
      for (const auto& [material, use] : request.users) {
        if (use == Use::kOpacity && !opacity) opacity = asOpacity(image);
        if (use == Use::kOpacity) mesh.materials[material].opacity.image = opacity;
        if (use == Use::kColor) mesh.materials[material].texture.image = image;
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
