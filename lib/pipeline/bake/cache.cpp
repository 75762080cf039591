#include "voxpipe/pipeline/bake/cache.hpp"

#include <algorithm>

#include <fcntl.h>
#include <sys/stat.h>

#include "voxpipe/core/binary.hpp"

namespace voxpipe::bake {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kHashDigits = 32;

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
std::vector<fs::path> listHexNames(const fs::path& folder, std::size_t digits) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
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

}  // namespace

fs::path Cache::folderFor(const Hash& key) const {
  const std::string hex = hexOf(key);
  return folder_ / hex.substr(0, 2) / hex;
}

fs::path Cache::entryOf(const Record& record) const {
  Result searches;
  searches.searches = record.result.searches;
  for (Search& search : searches.searches) search.mark.stamp = 0;
  return folderFor(keyOf(record)) / hexOf(hashOf(encode(searches)));
}

fs::path Cache::pictureOf(const std::string& digest) const {
  return folderFor(hashOf(digest)) / hexOf({});
}

std::optional<Result> Cache::restore(const Record& record,
                                     const std::function<bool(Result&)>& accepts,
                                     const std::string& folder, OutputFiles& files) const {
  for (const fs::path& entry : listHexNames(folderFor(keyOf(record)), kHashDigits)) {
    const auto source = openEntry(entry);
    if (!source) continue;
    const std::optional<std::string> head = readFrame(*source);
    if (!head || !head->starts_with(bytesOf(keyOf(record)))) discard(entry);
    Result result = decodeResult(std::string_view(*head).substr(sizeof(Hash)));
    if (!accepts(result)) continue;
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
  write(entryOf(record), [&](ByteSink& sink) {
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

bool Cache::touch(const Record& record) const { return markAsUsed(entryOf(record)); }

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
  for (const fs::path& group : listHexNames(folder_, 2)) {
    for (const fs::path& key : listHexNames(group, kHashDigits)) {
      for (fs::path& path : listHexNames(key, kHashDigits)) {
        struct stat status {};
        if (::lstat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
        entries.push_back({{status.st_mtim.tv_sec, status.st_mtim.tv_nsec},
                           static_cast<std::uint64_t>(status.st_size),
                           std::move(path)});
        total += entries.back().size;
      }
    }
  }
  std::ranges::stable_sort(entries, {}, &Entry::used);
  for (auto entry = entries.begin(); total > mostBytes; ++entry) {
    total -= entry->size;
    std::error_code error;
    for (const fs::path& path :
         {entry->path, entry->path.parent_path(), entry->path.parent_path().parent_path()}) {
      fs::remove(path, error);
    }
  }
}

}  // namespace voxpipe::bake
