#include "voxpipe/voxel_io/minecraft/nbt.hpp"

#include <algorithm>
#include <array>

#include "voxpipe/core/format.hpp"

namespace voxpipe::minecraft {
namespace {

constexpr int kMaxDepth = 512;
constexpr std::uint64_t kMaxKeptBytes = std::uint64_t{256} << 20;
constexpr std::uint64_t kMaxTags = std::uint64_t{1} << 27;

/// Of a number, or of an item of an array.
std::size_t sizeOf(TagType type) {
  constexpr std::array<std::uint8_t, 13> kSizes{0, 1, 2, 4, 8, 4, 8, 1, 0, 0, 0, 4, 8};
  return kSizes[static_cast<int>(type)];
}

bool isBulk(const Tag& tag) {
  return tag.type == TagType::kList &&
         (tag.name.ends_with("Entities") || tag.name.ends_with("Ticks") || tag.name == "entities" ||
          tag.name == "blocks");
}

class Parser {
 public:
  explicit Parser(Unpacker& file) : file_(file) {}

  Tag parseRoot() {
    if (integer(1) != static_cast<int>(TagType::kCompound)) {
      file_.fail("not a Minecraft file: it is no NBT");
    }
    Tag root{TagType::kCompound, text()};
    parseContent(root, true, 0);
    return root;
  }

 private:
  std::int64_t integer(std::size_t size) {
    std::uint64_t bits = 0;
    for (const unsigned char byte : file_.take(size)) bits = bits << 8 | byte;
    return static_cast<std::int64_t>(bits << (64 - 8 * size)) >> (64 - 8 * size);
  }

  std::string text() { return file_.take(static_cast<std::uint16_t>(integer(2))); }

  TagType type() {
    const auto number = static_cast<std::uint8_t>(integer(1));
    if (number > static_cast<int>(TagType::kLongs)) {
      file_.fail(fmt::format("unknown type of tag {}", number));
    }
    return static_cast<TagType>(number);
  }

  void parseChild(Tag& parent, Tag child, bool isKept, int depth) {
    if (++tags_ > kMaxTags) {
      file_.fail(fmt::format("over the limit of {} tags", kMaxTags), ErrorKind::kLimit);
    }
    parseContent(child, isKept, depth + 1);
    if (!isKept) return;
    keptBytes_ += sizeof(Tag) + child.name.size() + child.text.size();
    if (keptBytes_ > kMaxKeptBytes) {
      file_.fail("its palettes and notes are over the limit of 256 MiB", ErrorKind::kLimit);
    }
    parent.children.push_back(std::move(child));
  }

  void parseContent(Tag& tag, bool isKept, int depth) {
    if (depth > kMaxDepth) {
      file_.fail(fmt::format("tags are nested deeper than the limit of {}", kMaxDepth),
                 ErrorKind::kLimit);
    }
    if (tag.type == TagType::kCompound) {
      for (TagType inner{}; (inner = type()) != TagType::kEnd;) {
        parseChild(tag, {inner, text()}, isKept, depth);
      }
    } else if (tag.type == TagType::kList) {
      const TagType inner = type();
      tag.number = integer(4);
      if (inner == TagType::kEnd) tag.number = 0;
      for (std::int64_t i = 0; i < tag.number; ++i) {
        parseChild(tag, {inner}, isKept && !isBulk(tag), depth);
      }
    } else if (tag.type == TagType::kString) {
      tag.text = text();
    } else if (tag.type < TagType::kBytes) {
      tag.number = integer(sizeOf(tag.type));
    } else {
      tag.number = integer(4);
      if (tag.number < 0) file_.fail("an array has a negative length");
      tag.offset = file_.offset();
      if (tag.type != TagType::kInts || tag.number != 3) {
        return file_.skip(tag.number * sizeOf(tag.type));
      }
      for (const char* axis : {"x", "y", "z"}) {
        parseChild(tag, {TagType::kInt, axis}, isKept, depth);
      }
    }
  }

  Unpacker& file_;
  std::uint64_t tags_ = 0;
  std::uint64_t keptBytes_ = 0;
};

std::string bigEndian(std::uint64_t number, int size) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(number >> 8 * size);
  return bytes;
}

std::string counted(std::string_view text) { return bigEndian(text.size(), 2).append(text); }

}  // namespace

const Tag& Tag::operator[](std::string_view key) const {
  static const Tag none;
  const auto found = std::ranges::find(children, key, &Tag::name);
  return found == children.end() ? none : *found;
}

Tag parseNbt(Unpacker& file) { return Parser(file).parseRoot(); }

std::string head(TagType type, std::string_view name) {
  return static_cast<char>(type) + counted(name);
}

std::string shortTag(std::string_view name, std::int64_t number) {
  return head(TagType::kShort, name) + bigEndian(number, 2);
}

std::string intTag(std::string_view name, std::int64_t number) {
  return head(TagType::kInt, name) + bigEndian(number, 4);
}

std::string longTag(std::string_view name, std::int64_t number) {
  return head(TagType::kLong, name) + bigEndian(number, 8);
}

std::string stringTag(std::string_view name, std::string_view text) {
  return head(TagType::kString, name) + counted(text);
}

std::string intsTag(std::string_view name, Coord numbers) {
  return openArray(TagType::kInts, name, 3) + bigEndian(numbers.x, 4) + bigEndian(numbers.y, 4) +
         bigEndian(numbers.z, 4);
}

std::string compoundTag(std::string_view name, const std::string& members) {
  return head(TagType::kCompound, name) + members + kEndOfCompound;
}

std::string openList(std::string_view name, std::size_t length) {
  return head(TagType::kList, name) + static_cast<char>(TagType::kCompound) + bigEndian(length, 4);
}

std::string openArray(TagType type, std::string_view name, std::uint64_t length) {
  return head(type, name) + bigEndian(length, 4);
}

}  // namespace voxpipe::minecraft
