#pragma once

#include "voxpipe/batch/pool.hpp"
#include "voxpipe/batch/recipe.hpp"

namespace voxpipe::batch {

struct Settings {
  // Absolute, and each with a slash at its end.
  std::string sourceFolder;
  std::string outFolder;

  /// None for a source that is to be skipped.
  std::function<Recipes(const std::string& source)> recipesFor;
  /// Extensions, the most wanted first.
  std::vector<std::string> preferred;
  /// Links to sources must stay in it.
  std::optional<std::filesystem::path> assetRoot;
  /// An asset with a warning fails, and its outputs stay as they were.
  bool isStrict = false;

  std::optional<std::filesystem::path> cache;
  std::optional<std::uint64_t> cacheBytes;
  bool prunes = false;
  bool reports = false;
  PoolLimits limits;

  /// Told of each asset as it is done.
  Warn tell = ignoreWarning;
  Progress progress = ignoreProgress;

  /// Sets the two folders from paths as the user gave them, and makes the second. Throws Error if
  /// it cannot, and OptionError if the outputs would land among the sources.
  void setFolders(const std::string& source, const std::string& out);
};

inline constexpr std::string_view kMadeAnError = " (a warning, made an error by --strict)";

}  // namespace voxpipe::batch
