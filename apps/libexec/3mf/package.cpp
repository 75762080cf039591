#include "libexec/3mf/package.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <zlib.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/inflater.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::threemf {
namespace {

/// A 32-bit field holds this value if its real one is in a ZIP64 record.
constexpr std::uint32_t kElsewhere = UINT32_MAX;
constexpr std::uint16_t kStored = 0;
constexpr std::uint16_t kDeflated = 8;

/// False if the data is damaged.
bool inflateAll(std::string_view packed, const std::function<void(std::string_view)>& take) {
  constexpr std::size_t kPieceSize = std::size_t{256} << 10;
  Inflater inflater(packed, Inflater::Format::kRaw, kPieceSize, kPieceSize);
  while (inflater.state() == Inflater::State::kUnfinished) take(inflater.next());
  return inflater.state() == Inflater::State::kFinished;
}

}  // namespace

Package::Package(std::string_view bytes, std::uint64_t room) : bytes_(bytes), room_(room) {
  BinaryReader directory = findDirectory();
  while (directory.remaining() >= 4 && directory.take(4) == "PK\1\2") addEntry(directory);
}

BinaryReader Package::readerAt(std::uint64_t offset) const {
  BinaryReader reader(bytes_, "the ZIP archive is damaged");
  reader.take(offset);
  return reader;
}

BinaryReader Package::findDirectory() const {
  constexpr std::size_t kLocatorSize = 20;
  const std::size_t end = bytes_.rfind("PK\5\6");
  if (end == std::string::npos) {
    throw Error("truncated or damaged: the ZIP archive has no list of its files");
  }
  if (end < kLocatorSize || !bytes_.substr(end - kLocatorSize).starts_with("PK\6\7")) {
    return readerAt(readerAt(end + 16).read<std::uint32_t>());
  }
  BinaryReader wideEnd = readerAt(readerAt(end - kLocatorSize + 8).read<std::uint64_t>());
  wideEnd.take(48);
  return readerAt(wideEnd.read<std::uint64_t>());
}

void Package::addEntry(BinaryReader& directory) {
  const auto shorts = directory.read<std::array<std::uint16_t, 6>>();
  const auto [checksum, packedSize, size] = directory.read<std::array<std::uint32_t, 3>>();
  const auto [nameLength, extraLength, commentLength] =
      directory.read<std::array<std::uint16_t, 3>>();
  directory.take(8);
  Entry entry{shorts[2], shorts[3], checksum, packedSize, directory.read<std::uint32_t>()};
  const std::string_view name = directory.take(nameLength);
  for (BinaryReader extras = directory.part(extraLength); extras.remaining() >= 4;) {
    constexpr std::uint16_t kZip64 = 1;
    const auto [id, length] = extras.read<std::array<std::uint16_t, 2>>();
    BinaryReader extra = extras.part(std::min<std::size_t>(length, extras.remaining()));
    if (id != kZip64) continue;
    if (size == kElsewhere) extra.take(8);
    if (entry.packedSize == kElsewhere) entry.packedSize = extra.read<std::uint64_t>();
    if (entry.offset == kElsewhere) entry.offset = extra.read<std::uint64_t>();
  }
  directory.take(commentLength);
  entries_.try_emplace(keyOf(name), entry);
}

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
  const auto found = entries_.find(keyOf(name));
  if (found == entries_.end()) throw Error(fmt::format("{} is not in the archive", excerpt(name)));
  const Entry& entry = found->second;
  if ((entry.flags & 1) != 0 || (entry.method != kStored && entry.method != kDeflated)) {
    throw Error(fmt::format("{} is encrypted, or not packed by deflate", excerpt(name)));
  }
  BinaryReader local = readerAt(entry.offset);
  local.take(26);
  const auto [nameLength, extraLength] = local.read<std::array<std::uint16_t, 2>>();
  local.take(nameLength + extraLength);
  std::string_view packed = local.take(entry.packedSize);

  uLong checksum = 0;
  const auto pass = [&](std::string_view bytes) {
    unpacked_ += bytes.size();
    if (unpacked_ > room_) {
      throw Error(fmt::format("it unpacks to more than the limit of {} MiB", room_ >> 20));
    }
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    if (!bytes.empty()) take(bytes);
  };
  while (entry.method == kStored && !packed.empty()) {
    const std::string_view piece = packed.substr(0, std::size_t{1} << 20);
    packed.remove_prefix(piece.size());
    pass(piece);
  }
  if ((entry.method == kDeflated && !inflateAll(packed, pass)) || checksum != entry.checksum) {
    throw Error(fmt::format("{} is damaged", excerpt(name)));
  }
}

}  // namespace voxpipe::threemf
