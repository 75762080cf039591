#pragma once

#include <map>

#include "voxpipe/batch/record.hpp"

namespace voxpipe::batch {

/// What an output folder remembers, in its folder .voxbake. Each record is appended to a journal as
/// it comes, so a bake that is killed loses only the jobs under way.
class State {
 public:
  using Key = std::pair<std::string, std::string>;  // The source and the product.

  /// Waits until no other process has the folder. `outFolder` ends in a slash.
  explicit State(const std::string& outFolder);
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State();

  static std::string folderIn(const std::string& outFolder) { return outFolder + ".voxbake/"; }

  /// For a process that does not have the folder: the next one that does takes the record in.
  static void leave(const std::string& outFolder, const Record& record);

  std::map<Key, Record>& records() { return records_; }
  /// The records that others left for this process, each with the one that it replaced.
  const std::map<Key, std::optional<Record>>& takenIn() const { return takenIn_; }
  /// In place of the record with its key.
  const Record& put(Record record);
  void erase(const Key& key);

  /// Writes the journal anew if it has grown, or if `hasChanged` says that a record has.
  void save(bool hasChanged);

 private:
  /// False if it ends in damage.
  bool load(const std::string& path, bool wasLeft);
  const Record& merge(Record record);

  std::string folder_;
  std::map<Key, Record> records_;
  std::map<Key, std::optional<Record>> takenIn_;
  int lock_ = -1;
  int journal_ = -1;
  bool isUntidy_ = false;
};

}  // namespace voxpipe::batch
