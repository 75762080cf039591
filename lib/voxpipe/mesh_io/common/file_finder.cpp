#include "voxpipe/mesh_io/common/file_finder.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLongestPath = 4096;
/// How many of a path's last folders are tried beside the asset.
constexpr std::size_t kMostFoldersTried = 8;

fs::path orCurrent(const fs::path& folder) { return folder.empty() ? "." : folder; }

std::vector<std::string> partsOf(std::string_view reference) {
  std::vector<std::string> parts;
  while (!reference.empty()) {
    const std::string_view part = reference.substr(0, reference.find_first_of("/\\"));
    if (!part.empty() && part != ".") parts.emplace_back(part);
    reference.remove_prefix(std::min(part.size() + 1, reference.size()));
  }
  return parts;
}

}  // namespace

FileFinder::FileFinder(const std::optional<fs::path>& root) {
  if (!root) return;
  std::error_code error;
  root_ = fs::canonical(*root, error);
  if (!fs::is_directory(*root_, error)) {
    throw Error(ErrorKind::kInvalidOption, root->string() + ": the asset root is not a folder");
  }
}

bool FileFinder::isAllowed(const fs::path& path) const {
  if (!root_) return true;
  std::error_code error;
  const fs::path real = fs::weakly_canonical(fs::absolute(orCurrent(path), error), error);
  if (error) return false;
  // A link that is left leads nowhere; it must not tell what exists outside.
  for (fs::path step = real; step.has_relative_path(); step = step.parent_path()) {
    if (step == *root_) return true;
    if (fs::is_symlink(step, error)) return false;
  }
  return !root_->has_relative_path();
}

fs::path FileFinder::matchCase(const fs::path& folder, const std::string& name) {
  std::error_code error;
  if (fs::exists(folder / name, error) || !fs::is_directory(orCurrent(folder), error) ||
      !isAllowed(folder)) {
    return folder / name;
  }
  const auto keyOf = [](const std::string& text) { return toLower(toValidUtf8(text)); };
  const auto [listing, isNew] = listings_.try_emplace(folder);
  if (isNew) {
    for (fs::directory_iterator entry(orCurrent(folder), error), end; entry != end;
         entry.increment(error)) {
      // Of names that differ only in case, the same one wins whatever the order of the listing.
      const std::string actual = entry->path().filename();
      std::string& chosen = listing->second[keyOf(actual)];
      chosen = std::max(chosen, actual);
    }
  }
  const auto found = listing->second.find(keyOf(name));
  return folder / (found == listing->second.end() ? name : found->second);
}

FileFinder::Result FileFinder::find(std::string_view reference, const fs::path& folder) {
  if (reference.size() > 2 && reference.front() == '"' && reference.back() == '"') {
    reference = reference.substr(1, reference.size() - 2);
  }
  const std::vector<std::string> parts = partsOf(reference.substr(0, kLongestPath));
  if (parts.empty() || reference.size() > kLongestPath ||
      reference.find('\0') != std::string::npos) {
    return {{}, "not a valid path"};
  }
  const auto follow = [&](fs::path path, std::span<const std::string> steps) {
    for (const std::string& step : steps) path = matchCase(path, step);
    return path;
  };

  std::error_code error;
  std::set<fs::path> searched;
  const auto isUsable = [&](const fs::path& path) {
    if (fs::is_regular_file(path, error) && isAllowed(path)) return true;
    // Above the asset's folder lie ones such as /home, whose changes mean nothing to it.
    const fs::path way = path.lexically_relative(orCurrent(folder));
    const bool isBelow = !way.empty() && *way.begin() != "..";
    fs::path nearest = path.parent_path();
    while (isBelow && nearest.has_relative_path() && !fs::is_directory(nearest, error)) {
      nearest = nearest.parent_path();
    }
    if (fs::is_directory(orCurrent(nearest), error) && isAllowed(nearest)) {
      searched.insert(orCurrent(nearest));
    }
    return false;
  };
  const fs::path written = follow(reference.starts_with('/') ? "/" : folder, parts);
  if (isUsable(written)) return {written};
  for (std::size_t kept = std::min(parts.size(), kMostFoldersTried + 1); kept > 0; --kept) {
    const fs::path beside = follow(folder, std::span(parts).last(kept));
    if (isUsable(beside)) return {beside};
  }
  const fs::path gathered = follow(folder, {{"textures", parts.back()}});
  if (isUsable(gathered)) return {gathered};

  const char* problem = reference.find("://") != std::string::npos ? "URLs are not opened"
                        : !isAllowed(written)                      ? "outside the asset root"
                        : fs::exists(written, error)               ? "not a regular file"
                                                                   : "not found";
  return {{}, problem, std::move(searched)};
}

}  // namespace voxpipe
