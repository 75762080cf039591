#pragma once

#include <span>

#include "voxpipe/meshing/common/patch.hpp"

namespace voxpipe {

/// The lattice points that are corners of quads, numbered without gaps. They are kept as a mask for
/// each block of 8 x 8 x 8 points.
class CornerSet {
 public:
  explicit CornerSet(std::span<const Quad> quads);

  std::size_t size() const { return size_; }
  /// Of the blocks, by their numbers.
  const std::vector<Coord>& keys() const { return blocks_.keys; }

  /// For one thread. It remembers its last block.
  class Reader {
   public:
    explicit Reader(const CornerSet& set) : set_(set) {}

    /// kNoVertex if no corner is in that block.
    std::uint32_t blockOf(Coord point) {
      if (const Coord key = point >> kLeafShift; key != key_) {
        key_ = key;
        block_ = set_.blocks_.entries[set_.blocks_.entryOf(key)];
      }
      return block_;
    }

    bool has(Coord point) {
      return blockOf(point) != kNoVertex && set_.blocks_.masks[block_].test(slotIndex(point));
    }

    /// Of a corner.
    std::uint32_t numberOf(Coord point) {
      const int index = slotIndex(point);
      const std::uint64_t word = set_.blocks_.masks[blockOf(point)].words[index >> 6];
      return set_.wordStarts_[block_][index >> 6] + std::popcount(word << 1 << (63 - (index & 63)));
    }

   private:
    const CornerSet& set_;
    Coord key_ = Coord::all(INT32_MAX);
    std::uint32_t block_ = kNoVertex;
  };

 private:
  /// Open addressing.
  struct Blocks {
    std::size_t entryOf(Coord key) const {
      const std::uint32_t hash = static_cast<std::uint32_t>(key.x) +
                                 0x9e3779b1 * static_cast<std::uint32_t>(key.y) +
                                 0x85ebca6b * static_cast<std::uint32_t>(key.z);
      const std::size_t wrap = entries.size() - 1;
      std::size_t entry = (hash * 0x9e3779b97f4a7c15 >> 32) & wrap;
      while (entries[entry] != kNoVertex && keys[entries[entry]] != key) entry = (entry + 1) & wrap;
      return entry;
    }
    Mask& at(Coord key);

    std::vector<std::uint32_t> entries = std::vector<std::uint32_t>(1024, kNoVertex);
    std::vector<Coord> keys;
    std::vector<Mask> masks;
  };

  void add(std::span<const Quad> quads);

  Blocks blocks_;
  std::uint32_t size_ = 0;
  std::vector<std::array<std::uint32_t, 8>> wordStarts_;
};

}  // namespace voxpipe
