#include "voxpipe/batch/sources.hpp"

#include <algorithm>
#include <span>

#include <sys/stat.h>

#include "voxpipe/batch/state.hpp"
#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;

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
    for (const FileFormat& format : fileFormats()) {
      if (format.source.rank > 0) all.emplace_back(format.name());
    }
    std::ranges::sort(all, {},
                      [](const std::string& name) { return fileFormat(name).source.rank; });
    return all;
  }();
  return extensions;
}

int generationOf(const std::string& path) {
  return fileFormat(extensionOf(path)).source.generation;
}

SourceKind kindOf(const std::string& path) {
  const FileFormat& format = fileFormat(extensionOf(path));
  if (format.source.rank > 0) {
    return format.has(FileFormat::kMeshInput) ? SourceKind::kMesh : SourceKind::kVoxels;
  }
  return format.has(FileFormat::kUnreadModel) ? SourceKind::kForeign : SourceKind::kOther;
}

Listing listSources(const std::string& sourceFolder, const std::string& outFolder,
                    const std::optional<fs::path>& assetRoot) {
  return Lister(sourceFolder, assetRoot).run(outFolder);
}

}  // namespace voxpipe::batch
