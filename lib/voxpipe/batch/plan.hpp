#pragma once

#include "voxpipe/batch/recipe.hpp"
#include "voxpipe/batch/record.hpp"
#include "voxpipe/batch/sources.hpp"

namespace voxpipe::batch {

/// What a run did to an asset's outputs, from the least to the most.
enum class Change { kNone, kSame, kChanged, kNew };

struct Asset {
  std::string source;
  std::uint64_t size = 0;
  Recipes recipes{};
  /// Why it failed, if it did.
  std::string error{};

  /// For each recipe; null until it is current.
  std::vector<const Record*> records{};
  Change change = Change::kNone;
  bool wasBaked = false;
  bool wasRestored = false;

  /// Those of all its results, each of which starts with the source.
  std::vector<std::string> warnings() const;
  /// From the output folder.
  std::vector<std::string> outputs() const;
  std::uint64_t bytes() const;
};

/// A message about a source, with its name in front unless it is there already.
std::string about(const std::string& source, const std::string& message);
/// The message without that name in front, unless a line number follows it.
std::string withoutSource(const std::string& source, const std::string& message);

struct Skipped {
  std::string source;
  std::string reason;
  /// Not if it was asked for, or the model is baked from another file.
  bool isMissed = false;
};

/// The assets are in the order of the files.
struct Plan {
  std::vector<Asset> assets;
  std::vector<Skipped> skipped;
};

/// Decides which files are baked, so that no two share an output. Of files that differ only in
/// their extension, that which comes first in `preferred` is taken.
Plan makePlan(const std::vector<SourceFile>& files,
              const std::function<Recipes(const std::string&)>& recipesFor,
              const std::vector<std::string>& preferred);

}  // namespace voxpipe::batch
