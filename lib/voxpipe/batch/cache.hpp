#pragma once

#include "voxpipe/batch/record.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::batch {

/// Results by content, in a folder that any number of processes and hosts may use at once.
///
/// An entry is one file, KK/KEY/FIRST/ALL, which appears whole by a rename: a framed Result, and
/// then the bytes of its files. KEY stands for the recipe and the source, FIRST for the first
/// search and ALL for all of them, so that branches with other textures keep their entries side by
/// side. Any entry under KEY tells what to search for first, and nearly any under FIRST tells the
/// rest.
class Cache {
 public:
  explicit Cache(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// What the files at hand say.
  struct Checks {
    std::function<Search(const Search&)> repeat;
    std::function<bool(Result&)> accepts;
  };

  /// Adds the files of an entry that passes `checks` to `files`, under `folder`. A damaged entry is
  /// removed, and throws Error; `files` must then be dropped.
  std::optional<Result> restore(const Record& record, const Checks& checks,
                                const std::string& folder, OutputFiles& files) const;

  /// Copies the record's files from `folder`. Throws Error if it cannot, or they have changed.
  void store(const Record& record, const std::string& folder) const;

  /// Marks the record's entry as just used; false if there is none.
  bool touch(const Record& record) const;

  /// For the picture of the tree with this digest. A damaged one counts as missing.
  std::optional<std::string> loadPicture(const std::string& digest) const;
  void storePicture(const std::string& digest, std::string_view png) const;

  /// Removes the entries that were used longest ago, until the rest fit.
  void trim(std::uint64_t mostBytes) const;

 private:
  std::filesystem::path folderFor(const Hash& key) const;
  std::filesystem::path entryOf(const Hash& key, std::vector<Search> searches) const;
  /// A few whose first search has the answer that it has now.
  std::vector<std::filesystem::path> entriesAlike(const Hash& key, const Checks& checks) const;
  std::filesystem::path pictureOf(const std::string& digest) const;

  std::filesystem::path folder_;
};

}  // namespace voxpipe::batch
