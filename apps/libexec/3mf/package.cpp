#include "libexec/3mf/package.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>
#include <minizip/unzip.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::threemf {
namespace {

using Cursor = Package::Cursor;

zlib_filefunc64_def accessTo(Cursor& cursor) {
  zlib_filefunc64_def access{};
  access.opaque = &cursor;
  access.zopen64_file = [](void* self, const void*, int) { return self; };
  access.zclose_file = [](void*, void*) { return 0; };
  access.zerror_file = [](void*, void*) { return 0; };
  access.ztell64_file = [](void* self, void*) -> ZPOS64_T {
    return static_cast<Cursor*>(self)->offset;
  };
  access.zread_file = [](void* self, void*, void* buffer, uLong size) -> uLong {
    auto& [bytes, offset] = *static_cast<Cursor*>(self);
    const std::size_t count = bytes.copy(static_cast<char*>(buffer), size, offset);
    offset += count;
    return count;
  };
  access.zseek64_file = [](void* self, void*, ZPOS64_T distance, int origin) -> long {
    auto& [bytes, offset] = *static_cast<Cursor*>(self);
    if (origin == ZLIB_FILEFUNC_SEEK_CUR) distance += offset;
    if (origin == ZLIB_FILEFUNC_SEEK_END) distance += bytes.size();
    if (distance > bytes.size()) return -1;
    offset = distance;
    return 0;
  };
  return access;
}

}  // namespace

Package::Package(std::string_view bytes, std::uint64_t room) : cursor_{bytes}, room_(room) {
  zlib_filefunc64_def access = accessTo(cursor_);
  archive_ = unzOpen2_64("", &access);
  if (archive_ == nullptr)
    throw Error("truncated or damaged: the ZIP archive has no list of its files");
  std::string name(std::size_t{1} << 16, 0);
  for (int status = unzGoToFirstFile(archive_); status == UNZ_OK;
       status = unzGoToNextFile(archive_)) {
    unz_file_info64 info{};
    unzGetCurrentFileInfo64(archive_, &info, name.data(), name.size(), nullptr, 0, nullptr, 0);
    entries_.try_emplace(keyOf({name.data(), info.size_filename}), unzGetOffset64(archive_));
  }
}

Package::~Package() { unzClose(archive_); }

std::string Package::keyOf(std::string_view name) {
  std::string key;
  while (!name.empty()) {
    unsigned char escaped = 0;
    const bool isEscape =
        name.size() >= 3 && name[0] == '%' &&
        std::from_chars(name.data() + 1, name.data() + 3, escaped, 16).ptr == name.data() + 3;
    key += isEscape ? static_cast<char>(escaped) : name[0] == '\\' ? '/' : name[0];
    name.remove_prefix(isEscape ? 3 : 1);
    if (key == "/" || key == "./") key.clear();
  }
  return toLower(key);
}

void Package::read(std::string_view name, const std::function<void(std::string_view)>& take) {
  const auto entry = entries_.find(keyOf(name));
  if (entry == entries_.end()) throw Error(fmt::format("{} is not in the archive", excerpt(name)));
  const auto require = [&](bool holds) {
    if (holds) return;
    throw Error(fmt::format("{} is damaged, encrypted or not packed by deflate", excerpt(name)));
  };
  require(unzSetOffset64(archive_, entry->second) == UNZ_OK &&
          unzOpenCurrentFile(archive_) == UNZ_OK);
  std::string buffer(std::size_t{256} << 10, 0);
  while (const int count =
             unzReadCurrentFile(archive_, buffer.data(), static_cast<unsigned>(buffer.size()))) {
    require(count > 0);
    unpacked_ += count;
    if (unpacked_ > room_)
      throw Error(fmt::format("it unpacks to more than the limit of {} MiB", room_ >> 20));
    take({buffer.data(), static_cast<std::size_t>(count)});
  }
  require(unzCloseCurrentFile(archive_) == UNZ_OK);
}

}  // namespace voxpipe::threemf
