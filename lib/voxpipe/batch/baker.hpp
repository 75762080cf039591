#pragma once

#include <climits>

#include "voxpipe/batch/job.hpp"
#include "voxpipe/batch/outcome.hpp"
#include "voxpipe/batch/state.hpp"

namespace voxpipe::batch {

/// One run over a folder, which it has to itself. It starts worker processes, so this process must
/// have no other threads.
class Baker {
 public:
  /// Finds the sources, and which of them are out of date.
  explicit Baker(const Settings& settings);

  /// The sources that run would bake.
  std::vector<std::string> pending();

  /// Bakes, prunes, and writes the manifest and the report.
  const Outcome& run();

  /// Bakes one source whether it is current or not, beside other processes that do so. The next run
  /// takes its records in. Returns why it failed, or nothing.
  static std::string bakeAlone(const Settings& settings, const std::string& source);

 private:
  struct Task {
    Asset* asset;
    std::size_t recipe;
  };

  const Record* currentRecord(const Asset& asset, const Recipe& recipe);
  bool mayFail(const Asset& asset) const;
  bool isStrictFor(const Asset& asset) const { return settings_.isStrict && mayFail(asset); }
  void settleFailures();
  void take(const Task& task, Reply reply);
  void writeManifestAndReport();

  const Settings& settings_;
  State state_;
  InputChecker inputs_;
  Outcome outcome_;
  int oldestGeneration_ = INT_MAX;
};

}  // namespace voxpipe::batch
