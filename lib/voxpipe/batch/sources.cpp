#include "voxpipe/batch/sources.hpp"

#include <algorithm>
#include <array>
#include <span>

#include <sys/stat.h>

#include "voxpipe/batch/state.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;

struct Format {
  std::string_view extension;
  SourceKind kind;
  int generation;
};

constexpr SourceKind kMesh = SourceKind::kMesh;
constexpr SourceKind kVoxels = SourceKind::kVoxels;

/// By rank. A new format goes to the end, in a new generation.
constexpr std::array<Format, 21> kFormats{{
    {"obj", kMesh, 0},   {"stl", kMesh, 0},      {"ply", kMesh, 0},     {"gltf", kMesh, 0},
    {"glb", kMesh, 0},   {"svt", kVoxels, 1},    {"vox", kVoxels, 1},   {"gox", kVoxels, 1},
    {"qb", kVoxels, 1},  {"binvox", kVoxels, 1}, {"fbx", kMesh, 2},     {"dae", kMesh, 2},
    {"3mf", kMesh, 2},   {"3ds", kMesh, 2},      {"off", kMesh, 2},     {"xyz", kMesh, 2},
    {"pts", kMesh, 2},   {"vdb", kVoxels, 2},    {"schem", kVoxels, 2}, {"litematic", kVoxels, 2},
    {"npy", kVoxels, 2},
}};

constexpr std::string_view kForeignExtensions =
    " abc amf blend c4d iges igs kv6 kvx lwo ma max mb md2 md3 pcd qbt qef schematic skp step stp"
    " usd usda usdc usdz vrm vxl wrl x3d ";

const Format* formatOf(const std::string& path) {
  const auto* found = std::ranges::find(kFormats, extensionOf(path), &Format::extension);
  return found == kFormats.end() ? nullptr : found;
}

using FileId = std::pair<dev_t, ino_t>;

FileId idOf(const struct stat& status) { return {status.st_dev, status.st_ino}; }

class Lister {
 public:
  Lister(const std::string& sourceFolder, const std::optional<fs::path>& assetRoot)
      : sourceFolder_(sourceFolder), assetRoot_(assetRoot) {}

  Listing run(const std::string& outFolder) && {
    for (const std::string& folder : {outFolder, sourceFolder_}) {
      if (struct stat status{}; ::stat(folder.c_str(), &status) == 0) {
        avoided_.push_back(idOf(status));
      }
    }
    list("");
    std::ranges::sort(listing_.files, {}, &SourceFile::path);
    std::ranges::sort(listing_.unlisted);
    return std::move(listing_);
  }

 private:
  bool leadsOutside(const fs::path& link) const {
    std::error_code error;
    const fs::path way =
        fs::weakly_canonical(link, error).lexically_relative(fs::canonical(*assetRoot_, error));
    return way.empty() || *way.begin() == "..";
  }

  void list(const std::string& folder) {
    std::error_code error;
    for (fs::directory_iterator entry(sourceFolder_ + folder, error), end; entry != end;
         entry.increment(error)) {
      const std::string name = entry->path().filename();
      if (!name.starts_with('.')) add(*entry, folder + name);
    }
    if (error) {
      listing_.unlisted.push_back((folder.empty() ? "." : folder) + ": " + error.message());
    }
  }

  void add(const fs::directory_entry& entry, const std::string& path) {
    const SourceKind kind = kindOf(path);
    std::error_code error;
    const bool isLink = entry.is_symlink(error);
    if (kind == SourceKind::kOther && !isLink && !entry.is_directory(error)) return;

    struct stat status {};
    const bool exists = ::stat(entry.path().c_str(), &status) == 0;
    const bool isFolder = exists && S_ISDIR(status.st_mode);
    if (!exists && isLink && kind == SourceKind::kOther) listing_.deadLinks.push_back(path);
    if (!isFolder && kind == SourceKind::kOther) return;
    if (isLink && assetRoot_ && (isFolder || kind != SourceKind::kForeign) &&
        leadsOutside(entry.path())) {
      listing_.files.push_back({path, 0, "a link that leads outside the asset root"});
    } else if (!isFolder) {
      const bool isUsable = S_ISREG(status.st_mode) || kind == SourceKind::kForeign;
      listing_.files.push_back(
          {path, static_cast<std::uint64_t>(status.st_size), isUsable ? "" : "not a regular file"});
    } else if (std::ranges::find(avoided_, idOf(status)) == avoided_.end()) {
      avoided_.push_back(idOf(status));
      const std::size_t first = listing_.files.size();
      list(path + '/');
      if (fs::exists(State::folderIn(entry.path() / ""), error)) {
        for (SourceFile& file : std::span(listing_.files).subspan(first)) {
          file.isAmongOutputs = true;
        }
      }
      avoided_.pop_back();
    }
  }

  const std::string& sourceFolder_;
  const std::optional<fs::path>& assetRoot_;
  std::vector<FileId> avoided_;  // The output folder, and those that are being listed.
  Listing listing_;
};

}  // namespace

const std::vector<std::string>& sourceExtensions() {
  static const std::vector<std::string> extensions = [] {
    std::vector<std::string> all;
    all.reserve(kFormats.size());
    for (const Format& format : kFormats) all.emplace_back(format.extension);
    return all;
  }();
  return extensions;
}

int generationOf(const std::string& path) {
  const Format* format = formatOf(path);
  return format != nullptr ? format->generation : 0;
}

SourceKind kindOf(const std::string& path) {
  if (const Format* format = formatOf(path)) return format->kind;
  const std::string extension = extensionOf(path);
  const bool isForeign = extension.find(' ') == std::string::npos &&
                         kForeignExtensions.find(' ' + extension + ' ') != std::string_view::npos;
  return isForeign ? SourceKind::kForeign : SourceKind::kOther;
}

Listing listSources(const std::string& sourceFolder, const std::string& outFolder,
                    const std::optional<fs::path>& assetRoot) {
  return Lister(sourceFolder, assetRoot).run(outFolder);
}

}  // namespace voxpipe::batch
