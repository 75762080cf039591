#include "voxpipe/batch/state.hpp"

#include <set>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "voxpipe/batch/first_release.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;

// The number is that of a record's form.
constexpr const char* kJournal = "journal-1";
constexpr const char* kLeft = "left-1/";

[[noreturn]] void failToWrite(const std::string& path,
                              const std::error_code& error = {errno, std::generic_category()}) {
  throw Error(ErrorKind::kIo, fmt::format("{}: cannot write: {}", path, error.message()));
}

void makeFolder(const std::string& path) {
  if (std::error_code error; !fs::create_directories(path, error) && error) {
    failToWrite(path, error);
  }
}

}  // namespace

State::State(const std::string& outFolder) : folder_(folderIn(outFolder)) {
  makeFolder(folder_);
  lock_ = ::open((folder_ + "lock").c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, 0666);
  if (lock_ < 0) failToWrite(folder_ + "lock");
  while (::flock(lock_, LOCK_EX) != 0 && errno == EINTR) {
  }

  std::error_code error;
  const bool isNew = !fs::exists(folder_ + kJournal, error);
  if (isNew) {
    for (Record& record : adoptOutputs(outFolder)) merge(std::move(record));
  }
  const bool isWhole = isNew || load(folder_ + kJournal, false);
  std::vector<fs::path> left;
  for (fs::directory_iterator entry(folder_ + kLeft, error), end; entry != end;
       entry.increment(error)) {
    if (entry->path().filename().string().starts_with('.')) continue;
    load(left.emplace_back(entry->path()), true);
  }
  save(isNew || !isWhole || !left.empty());
  for (const fs::path& path : left) fs::remove(path, error);
  if (isNew) removeNinjaFiles(folder_);
}

State::~State() {
  if (journal_ >= 0) ::close(journal_);
  ::close(lock_);
}

void State::leave(const std::string& outFolder, const Record& record) {
  const std::string folder = folderIn(outFolder) + kLeft;
  makeFolder(folder);
  OutputFiles files;
  files.add(folder + hexOf(hashOf(record.source + '/' + record.product)), framed(encode(record)));
  files.commit();
}

bool State::load(const std::string& path, bool wasLeft) {
  try {
    const auto source = ByteSource::openRegularFile(path);
    while (!source->peek(1).empty()) {
      const std::optional<std::string> bytes = readFrame(*source);
      if (!bytes) return false;
      Record record = decodeRecord(*bytes);
      if (wasLeft) {
        const Key key{record.source, record.product};
        takenIn_[key] = records_.contains(key) ? std::optional(records_[key]) : std::nullopt;
      }
      merge(std::move(record));
    }
    return true;
  } catch (const Error&) {
    return false;
  }
}

const Record& State::merge(Record record) {
  const auto [entry, isNew] = records_.try_emplace({record.source, record.product});
  if (!isNew) {
    isUntidy_ = true;
    std::set<std::string> names;
    for (const OutputFile& file : record.result.files) names.insert(file.name);
    record.olderFiles.clear();
    for (auto* files : {&entry->second.result.files, &entry->second.olderFiles}) {
      for (OutputFile& file : *files) {
        if (names.insert(file.name).second) record.olderFiles.push_back(std::move(file));
      }
    }
  }
  return entry->second = std::move(record);
}

const Record& State::put(Record record) {
  const std::string path = folder_ + kJournal;
  if (journal_ < 0) {
    journal_ = ::open(path.c_str(), O_CREAT | O_WRONLY | O_APPEND | O_CLOEXEC, 0666);
  }
  const std::string frame = framed(encode(record));
  for (std::string_view rest = frame; !rest.empty();) {
    const ssize_t written = journal_ < 0 ? -1 : ::write(journal_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) failToWrite(path);
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return merge(std::move(record));
}

void State::erase(const Key& key) { isUntidy_ |= records_.erase(key) > 0; }

void State::save(bool hasChanged) {
  if (!std::exchange(isUntidy_, false) && !hasChanged) return;
  OutputFiles files;
  ByteSink& sink = files.create(folder_ + kJournal);
  for (const auto& entry : records_) sink.write(framed(encode(entry.second)));
  files.commit();
  if (journal_ >= 0) ::close(std::exchange(journal_, -1));
}

}  // namespace voxpipe::batch
