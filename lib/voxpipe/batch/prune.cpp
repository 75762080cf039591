#include "voxpipe/batch/prune.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include <sys/stat.h>
#include <unistd.h>

namespace voxpipe::batch {
namespace {

/// Not if it is only out of reach: unreadable, or behind a link that leads nowhere for now.
bool isGone(const std::string& folder, std::string path) {
  struct stat status {};
  for (bool isSource = true; !path.empty(); isSource = false) {
    if (::lstat((folder + path).c_str(), &status) == 0) {
      return !isSource && ::stat((folder + path).c_str(), &status) == 0;
    }
    if (errno != ENOENT && errno != ENOTDIR) return false;
    path.resize(std::max<std::size_t>(folderOf(path).size(), 1) - 1);
  }
  return true;
}

void removeEmptyFolders(const std::string& outFolder, std::string path) {
  do {
    path.pop_back();
    path = folderOf(path);
  } while (!path.empty() && ::rmdir((outFolder + path).c_str()) == 0);
}

}  // namespace

std::vector<std::string> prune(const Settings& settings, State& state,
                               std::vector<std::string>& troubles) {
  std::vector<State::Key> gone;
  std::set<std::string> stillMade;
  std::multimap<std::string, Hash> orphans;
  for (const auto& [key, record] : state.records()) {
    const bool isOrphan = isGone(settings.sourceFolder, record.source);
    if (isOrphan) gone.push_back(key);
    for (const auto* files : {&record.result.files, &record.olderFiles}) {
      for (const OutputFile& file : *files) {
        const std::string path = folderOf(record.source) + file.name;
        if (isOrphan) {
          orphans.emplace(path, file.mark.hash);
        } else {
          stillMade.insert(path);
        }
      }
    }
  }

  std::vector<std::string> removed;
  FileMarks marks;
  for (auto first = orphans.begin(); first != orphans.end();) {
    const std::string& path = first->first;
    const auto end = orphans.upper_bound(path);
    const std::optional<FileMark> mark =
        stillMade.contains(path) ? std::nullopt : marks.of(settings.outFolder + path);
    const bool isOurs = std::any_of(std::exchange(first, end), end, [&](const auto& entry) {
      return mark && mark->hash == entry.second;
    });
    if (!mark || mark->hash == Hash{}) continue;
    if (!isOurs) {
      troubles.push_back(path +
                         ": its source is gone, but it was changed after baking, so it stays");
      continue;
    }
    std::filesystem::remove(settings.outFolder + path);
    removed.push_back(path);
    removeEmptyFolders(settings.outFolder, path);
  }
  for (const State::Key& key : gone) state.erase(key);
  return removed;
}

}  // namespace voxpipe::batch
