#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "voxpipe/core/coord.hpp"

namespace voxpipe {

/// Every node has 8 x 8 x 8 slots; a leaf's slots are cells.
inline constexpr int kSlotCount = 512;

/// A node spans 1 << shift cells on each axis. Its key is any of its cells >> shift.
inline constexpr int kLeafShift = 3;
inline constexpr int kBrickShift = 6;
inline constexpr int kRegionShift = 9;

/// The slot that `place` takes in its parent: x + 8 y + 64 z, each modulo 8.
constexpr int slotIndex(Coord place) {
  return (place.x & 7) | (place.y & 7) << 3 | (place.z & 7) << 6;
}

constexpr Coord slotCoord(int index) { return {index & 7, index >> 3 & 7, index >> 6}; }

/// Calls `visit(int)` for each set bit, from the lowest.
template <class Visit>
constexpr void forEachBit(std::uint64_t bits, Visit&& visit) {
  for (; bits != 0; bits &= bits - 1) visit(std::countr_zero(bits));
}

/// One bit for each slot of a node: word z, byte y, bit x.
struct Mask {
  std::array<std::uint64_t, 8> words{};

  static constexpr Mask full() { return ~Mask{}; }
  /// The slots inside `box`, which may reach beyond 0..7.
  static Mask of(const Box& box);

  constexpr bool test(int index) const { return (words[index >> 6] >> (index & 63) & 1) != 0; }
  constexpr void set(int index) { words[index >> 6] |= std::uint64_t{1} << (index & 63); }
  constexpr void reset(int index) { words[index >> 6] &= ~(std::uint64_t{1} << (index & 63)); }

  constexpr bool any() const {
    std::uint64_t bits = 0;
    for (const std::uint64_t word : words) bits |= word;
    return bits != 0;
  }
  constexpr bool none() const { return !any(); }
  constexpr bool isFull() const { return (~*this).none(); }

  constexpr int count() const {
    int total = 0;
    for (const std::uint64_t word : words) total += std::popcount(word);
    return total;
  }

  /// How many bits below `index` are set.
  constexpr int rank(int index) const {
    int total = std::popcount(words[index >> 6] & ((std::uint64_t{1} << (index & 63)) - 1));
    for (int z = 0; z < index >> 6; ++z) total += std::popcount(words[z]);
    return total;
  }

  /// Calls `visit(int index)` for each set bit, in order.
  template <class Visit>
  constexpr void forEach(Visit&& visit) const {
    for (int z = 0; z < 8; ++z) forEachBit(words[z], [&](int bit) { visit(z << 6 | bit); });
  }

  /// The smallest box around the set bits.
  Box bounds() const;

  constexpr Mask& operator|=(const Mask& other) { return *this = *this | other; }
  constexpr Mask& operator&=(const Mask& other) { return *this = *this & other; }

  friend constexpr bool operator==(const Mask& a, const Mask& b) { return (a ^ b).none(); }
  friend constexpr Mask operator~(Mask a) {
    for (std::uint64_t& word : a.words) word = ~word;
    return a;
  }
  friend constexpr Mask operator|(Mask a, const Mask& b) {
    for (int z = 0; z < 8; ++z) a.words[z] |= b.words[z];
    return a;
  }
  friend constexpr Mask operator&(Mask a, const Mask& b) {
    for (int z = 0; z < 8; ++z) a.words[z] &= b.words[z];
    return a;
  }
  friend constexpr Mask operator^(Mask a, const Mask& b) {
    for (int z = 0; z < 8; ++z) a.words[z] ^= b.words[z];
    return a;
  }
};

inline constexpr Mask kEmptyMask{};
inline constexpr Mask kFullMask = Mask::full();

/// Times a byte, this repeats the byte in every row of a word.
inline constexpr std::uint64_t kEveryRow = 0x0101010101010101;

/// The bits of `mask` moved by `by`, each part in -8..8. Bits that leave the node are dropped.
constexpr Mask shifted(const Mask& mask, Coord by) {
  Mask result;
  if (by.y <= -8 || by.y >= 8 || by.x <= -8 || by.x >= 8) return result;
  const std::uint64_t keptInRow = kEveryRow * (by.x >= 0 ? 0xff >> by.x : 0xff << -by.x & 0xff);
  const int up = std::max(by.x + 8 * by.y, 0);
  const int down = std::max(-by.x - 8 * by.y, 0);
  for (int z = std::max(by.z, 0); z < std::min(8 + by.z, 8); ++z) {
    result.words[z] = (mask.words[z - by.z] & keptInRow) << up >> down;
  }
  return result;
}

}  // namespace voxpipe
