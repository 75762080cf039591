#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace voxpipe::batch {

enum class SourceKind {
  kMesh,
  kVoxels,
  /// A model in a format that is not read.
  kForeign,
  kOther,
};

SourceKind kindOf(const std::string& path);

/// Formats became sources in generations, and a later one must not fail a bake that passed without
/// it. Two files of generation 0 that would share an output both fail; any other gives way, in the
/// order of sourceExtensions.
int generationOf(const std::string& path);

const std::vector<std::string>& sourceExtensions();

struct SourceFile {
  std::string path;  // From the source folder.
  std::uint64_t size = 0;
  /// Why it cannot be baked, if so.
  std::string problem{};
  /// Below a folder that another bake wrote, other than the source folder itself.
  bool isAmongOutputs = false;
};

struct Listing {
  /// All model files, sorted by their bytes.
  std::vector<SourceFile> files;
  /// Links that lead nowhere, any of which may stand for a folder of models.
  std::vector<std::string> deadLinks;
  /// "path: cause" for each folder that hid its files.
  std::vector<std::string> unlisted;
};

/// Follows links, but skips loops, hidden names and `outFolder`. Both folders end in a slash. A
/// link that leads outside `assetRoot` is a file with a problem.
Listing listSources(const std::string& sourceFolder, const std::string& outFolder,
                    const std::optional<std::filesystem::path>& assetRoot);

}  // namespace voxpipe::batch
