#pragma once

#include <span>

#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::minecraft {

/// Beside kGridKey in the metadata of a litematic, whose region starts at zero to be easy to place.
inline constexpr std::string_view kCornerKey = "voxpipe-corner";

/// A litematic packs each cell into this many bits.
constexpr int bitsFor(std::size_t paletteSize) {
  return std::max(2, static_cast<int>(std::bit_width(paletteSize - 1)));
}

/// A tree with a block chosen for each voxel.
class Build {
 public:
  struct Block {
    std::string state;
    std::uint64_t count;
  };

  Build(const Tree& tree, const TreeOutput& output);

  const Box& bounds() const { return bounds_; }
  Coord size() const { return bounds_.max - bounds_.min + Coord::all(1); }
  std::uint64_t volume() const {
    return static_cast<std::uint64_t>(size().x) * size().y * size().z;
  }
  /// Air, and then the most used first.
  const std::vector<Block>& palette() const { return palette_; }

  /// Gives all cells as places in the palette, some at a time; x varies fastest, and y slowest.
  void forEachRow(const std::function<void(std::span<const std::uint32_t>)>& take) const;

 private:
  Box bounds_;
  Tree numbered_;                      // With the number of a block in place of each colour.
  std::vector<std::uint32_t> places_;  // For each number.
  std::vector<Block> palette_;
};

}  // namespace voxpipe::minecraft
