#pragma once

#include <string>
#include <vector>

#include "voxpipe/core/coord.hpp"
#include "voxpipe/voxel_io/minecraft/gzip.hpp"

// Minecraft's Named Binary Tags: a big-endian tree of numbers, text, lists and compounds.

namespace voxpipe::minecraft {

enum class TagType : std::uint8_t {
  kEnd,
  kByte,
  kShort,
  kInt,
  kLong,
  kFloat,
  kDouble,
  kBytes,
  kString,
  kList,
  kCompound,
  kInts,
  kLongs
};

struct Tag {
  TagType type = TagType::kEnd;
  std::string name{};
  /// An integer; or the length of an array, or of a list that is not kept.
  std::int64_t number = 0;
  std::string text{};
  /// Where the items of an array start; they are not kept, unless they are three ints.
  std::uint64_t offset = 0;
  std::vector<Tag> children{};

  /// A tag of type kEnd if there is none.
  const Tag& operator[](std::string_view key) const;
  bool exists() const { return type != TagType::kEnd; }
};

/// The root. Of entities, ticks and the like it keeps only how many there are.
Tag parseNbt(Unpacker& file);

// The bytes of tags. Those that open something leave its content to the caller.
std::string head(TagType type, std::string_view name);
std::string shortTag(std::string_view name, std::int64_t number);
std::string intTag(std::string_view name, std::int64_t number);
std::string longTag(std::string_view name, std::int64_t number);
std::string stringTag(std::string_view name, std::string_view text);
std::string intsTag(std::string_view name, Coord numbers);
std::string compoundTag(std::string_view name, const std::string& members);
/// Of compounds, which follow without their heads.
std::string openList(std::string_view name, std::size_t length);
std::string openArray(TagType type, std::string_view name, std::uint64_t length);

inline constexpr char kEndOfCompound = 0;

}  // namespace voxpipe::minecraft
