#include "voxpipe/batch/cache.hpp"

#include <algorithm>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>

#include "voxpipe/core/binary.hpp"

namespace voxpipe::batch {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kHashDigits = 32;
/// The parts of an entry's path.
constexpr int kDepth = 4;
/// How many entries of a folder are asked for their searches.
constexpr std::size_t kMostAsked = 32;

/// The source's name counts, since outputs may hold it.
Hash keyOf(const Record& record) {
  std::string facts = record.source.substr(folderOf(record.source).size());
  appendBinary(facts, record.recipe, record.sourceMark.hash);
  return hashOf(facts);
}

bool markAsUsed(const fs::path& entry) {
  // In a cache that may only be read, it is there all the same.
  return ::utimensat(AT_FDCWD, entry.c_str(), nullptr, 0) == 0 || errno == EACCES || errno == EROFS;
}

/// Only what is named as we name things is ever read or removed.
std::vector<fs::path> listHexNames(const fs::path& folder, std::size_t digits,
                                   std::size_t most = SIZE_MAX) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; entry != end && paths.size() < most;
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (name.size() == digits && name.find_first_not_of("0123456789abcdef") == std::string::npos) {
      paths.push_back(entry->path());
    }
  }
  std::ranges::sort(paths);
  return paths;
}

/// Null if it is gone.
std::unique_ptr<ByteSource> openEntry(const fs::path& entry) {
  try {
    return ByteSource::openRegularFile(entry);
  } catch (const Error&) {
    return nullptr;
  }
}

void write(const fs::path& entry, const std::function<void(ByteSink&)>& fill) {
  // Another process may remove the folder, for being empty, before the entry is in it.
  for (int triesLeft = 3;;) {
    std::error_code error;
    fs::create_directories(entry.parent_path(), error);
    try {
      if (error) throw Error(entry.parent_path().string() + ": cannot write: " + error.message());
      OutputFiles files;
      fill(files.create(entry));
      return files.commit();
    } catch (const Error&) {
      if (--triesLeft == 0) throw;
    }
  }
}

[[noreturn]] void discard(const fs::path& entry) {
  std::error_code error;
  fs::remove(entry, error);
  throw Error("its entry in the cache is damaged");
}

Result readHead(ByteSource& source, const fs::path& entry, const Hash& key) {
  const std::optional<std::string> head = readFrame(source);
  if (!head || !head->starts_with(bytesOf(key))) discard(entry);
  return decodeResult(std::string_view(*head).substr(sizeof(Hash)));
}

/// The searches of an entry, made again. Nothing if it is gone.
std::optional<std::vector<Search>> repeatSearches(const fs::path& entry, const Hash& key,
                                                  const Cache::Checks& checks) {
  const auto source = openEntry(entry);
  if (!source) return std::nullopt;
  std::vector<Search> searches = readHead(*source, entry, key).searches;
  std::ranges::transform(searches, searches.begin(), checks.repeat);
  return searches;
}

}  // namespace

fs::path Cache::folderFor(const Hash& key) const {
  const std::string hex = hexOf(key);
  return folder_ / hex.substr(0, 2) / hex;
}

fs::path Cache::entryOf(const Hash& key, std::vector<Search> searches) const {
  Result all;
  all.searches = std::move(searches);
  for (Search& search : all.searches) search.mark.stamp = 0;
  Result first;
  if (!all.searches.empty()) first.searches = {all.searches[0]};
  return folderFor(key) / hexOf(hashOf(encode(first))) / hexOf(hashOf(encode(all)));
}

fs::path Cache::pictureOf(const std::string& digest) const { return entryOf(hashOf(digest), {}); }

std::vector<fs::path> Cache::entriesAlike(const Hash& key, const Checks& checks) const {
  for (const fs::path& first : listHexNames(folderFor(key), kHashDigits, kMostAsked)) {
    for (const fs::path& any : listHexNames(first, kHashDigits, 1)) {
      if (const auto searches = repeatSearches(any, key, checks)) {
        return listHexNames(entryOf(key, *searches).parent_path(), kHashDigits, kMostAsked);
      }
    }
  }
  return {};
}

std::optional<Result> Cache::restore(const Record& record, const Checks& checks,
                                     const std::string& folder, OutputFiles& files) const {
  const Hash key = keyOf(record);
  for (const fs::path& alike : entriesAlike(key, checks)) {
    const auto searches = repeatSearches(alike, key, checks);
    const fs::path entry = searches ? entryOf(key, *searches) : alike;
    const auto source = openEntry(entry);
    if (!source) continue;
    Result result = readHead(*source, entry, key);
    if (!checks.accepts(result)) continue;
    for (const OutputFile& file : result.files) {
      if (!folderOf(file.name).empty()) files.createFolder(folder + folderOf(file.name));
      ByteSink& sink = files.create(folder + file.name);
      if (hashOf(*source, file.mark.size, [&](std::string_view piece) { sink.write(piece); }) !=
          file.mark.hash) {
        discard(entry);
      }
    }
    markAsUsed(entry);
    return result;
  }
  return std::nullopt;
}

void Cache::store(const Record& record, const std::string& folder) const {
  // Stamps mean nothing on another host, and would make equal entries differ.
  Result result = record.result;
  for (Search& search : result.searches) search.mark.stamp = 0;
  for (OutputFile& file : result.files) file.mark.stamp = 0;
  write(entryOf(keyOf(record), result.searches), [&](ByteSink& sink) {
    sink.write(framed(std::string(bytesOf(keyOf(record))) + encode(result)));
    for (const OutputFile& file : result.files) {
      const auto source = ByteSource::openRegularFile(folder + file.name);
      if (hashOf(*source, UINT64_MAX, [&](std::string_view piece) { sink.write(piece); }) !=
          file.mark.hash) {
        throw Error(file.name + " changed while it was being stored");
      }
    }
  });
}

bool Cache::touch(const Record& record) const {
  return markAsUsed(entryOf(keyOf(record), record.result.searches));
}

std::optional<std::string> Cache::loadPicture(const std::string& digest) const {
  const auto source = openEntry(pictureOf(digest));
  if (!source) return std::nullopt;
  markAsUsed(pictureOf(digest));
  return readFrame(*source);
}

void Cache::storePicture(const std::string& digest, std::string_view png) const {
  write(pictureOf(digest), [&](ByteSink& sink) { sink.write(framed(png)); });
}

void Cache::trim(std::uint64_t mostBytes) const {
  struct Entry {
    std::pair<std::int64_t, std::int64_t> used;
    std::uint64_t size;
    fs::path path;
  };
  std::vector<Entry> entries;
  std::uint64_t total = 0;
  std::vector<fs::path> paths = listHexNames(folder_, 2);
  for (int depth = 1; depth < kDepth; ++depth) {
    for (const fs::path& folder : std::exchange(paths, {})) {
      std::ranges::move(listHexNames(folder, kHashDigits), std::back_inserter(paths));
    }
  }
  for (fs::path& path : paths) {
    struct stat status {};
    if (::lstat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    entries.push_back({{status.st_mtim.tv_sec, status.st_mtim.tv_nsec},
                       static_cast<std::uint64_t>(status.st_size),
                       std::move(path)});
    total += entries.back().size;
  }
  std::ranges::stable_sort(entries, {}, &Entry::used);
  for (auto entry = entries.begin(); total > mostBytes; ++entry) {
    total -= entry->size;
    std::error_code error;
    for (int depth = 0; depth < kDepth && fs::remove(entry->path, error); ++depth) {
      entry->path = entry->path.parent_path();
    }
  }
}

}  // namespace voxpipe::batch
