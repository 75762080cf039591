#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "voxpipe/core/color.hpp"
#include "voxpipe/core/vector.hpp"

namespace voxpipe {

/// All but kSurface are parts of a Value. That one is held by regions, beside their voxels.
enum class Channel { kColor, kNormal, kUv, kVertex, kMaterial, kSurface };

inline constexpr std::array kChannels{Channel::kColor,  Channel::kNormal,   Channel::kUv,
                                      Channel::kVertex, Channel::kMaterial, Channel::kSurface};

std::string_view nameOf(Channel channel);

class ChannelSet {
 public:
  constexpr ChannelSet() = default;
  constexpr ChannelSet(std::initializer_list<Channel> channels) {
    for (const Channel channel : channels) add(channel);
  }

  constexpr bool has(Channel channel) const { return (bits_ & bitOf(channel)) != 0; }
  constexpr bool empty() const { return bits_ == 0; }
  constexpr void add(Channel channel) { bits_ |= bitOf(channel); }
  constexpr void remove(Channel channel) { bits_ &= ~bitOf(channel); }

  /// One bit for each word of a Value that these channels use.
  unsigned words() const;

  friend constexpr bool operator==(ChannelSet, ChannelSet) = default;
  friend constexpr ChannelSet operator|(ChannelSet a, ChannelSet b) {
    a.bits_ |= b.bits_;
    return a;
  }

 private:
  static constexpr unsigned bitOf(Channel channel) { return 1U << static_cast<int>(channel); }
  unsigned bits_ = 0;
};

/// All that a voxel holds, as 32-bit words that bulk operations move without looking inside.
/// A channel that a tree lacks has its default everywhere: white, no normal, UV (0, 0), the cell's
/// centre, and material 0.
struct Value {
  enum Word { kColorWord, kNormalWord, kUWord, kVWord, kVertexWord, kMaterialWord, kWordCount };
  using Words = std::array<std::uint32_t, kWordCount>;

  Words words{0xffffffff};

  static constexpr Value of(Color color) { return {{std::bit_cast<std::uint32_t>(color)}}; }

  constexpr Color color() const { return std::bit_cast<Color>(words[kColorWord]); }
  constexpr void setColor(Color color) { words[kColorWord] = std::bit_cast<std::uint32_t>(color); }

  /// Of unit length, or zero when the voxel has none. Stored in steps of 1/511 on each axis.
  Vec3 normal() const;
  constexpr bool hasNormal() const { return words[kNormalWord] != 0; }
  /// `direction` may have any length.
  void setNormal(const Vec3& direction);

  /// Stored as floats, unwrapped.
  Vec2 uv() const;
  void setUv(const Vec2& uv);

  /// In cells from the cell's centre, -0.5 to 0.5 on each axis. Stored in steps of 1/1022.
  Vec3 vertex() const;
  /// Clamps to the cell.
  void setVertex(const Vec3& fromCentre);

  /// An index into TreeInfo::materials.
  constexpr std::uint32_t material() const { return words[kMaterialWord]; }
  constexpr void setMaterial(std::uint32_t index) { words[kMaterialWord] = index; }

  /// This value with defaults outside `channels`.
  Value restrictedTo(ChannelSet channels) const;

  friend constexpr bool operator==(const Value& a, const Value& b) {
    using Pairs = std::array<std::uint64_t, kWordCount / 2>;
    const auto x = std::bit_cast<Pairs>(a.words);
    const auto y = std::bit_cast<Pairs>(b.words);
    return ((x[0] ^ y[0]) | (x[1] ^ y[1]) | (x[2] ^ y[2])) == 0;
  }
};

}  // namespace voxpipe
