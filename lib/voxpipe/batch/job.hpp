#pragma once

#include "voxpipe/batch/asset_builder.hpp"
#include "voxpipe/batch/cache.hpp"
#include "voxpipe/batch/settings.hpp"

namespace voxpipe::batch {

struct Job {
  std::string source;
  const Recipe* recipe;
  /// If the outputs are current, the job only gives them their entry in the cache and their
  /// picture.
  const Record* current;
  bool wantsPicture;
  bool isStrict;
};

struct Reply {
  enum class Kind : char { kFailed, kKept, kBaked, kRestored };

  Kind kind = Kind::kFailed;
  /// Why it failed; or else what went wrong with the cache, if anything.
  std::string message;
  Record record{};

  std::string encode() const;
  static Reply decode(std::string_view bytes);
};

/// Where the output folder keeps the picture of the tree with this digest.
std::string picturePath(const std::string& outFolder, const std::string& digest);

/// What a worker does, and keeps from one job to the next.
class JobRunner {
 public:
  explicit JobRunner(const Settings& settings);

  Reply run(const Job& job);

 private:
  bool restore(const Job& job, Reply& reply);
  void bake(const Job& job, Record& record, std::optional<Tree>& tree);
  void putInPlace(OutputFiles& files, Record& record) const;
  void keepPicture(const Job& job, const Record& record, std::optional<Tree> tree);

  const Settings& settings_;
  std::optional<Cache> cache_;
  InputChecker inputs_;
  AssetBuilder builder_;
};

}  // namespace voxpipe::batch
