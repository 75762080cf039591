#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// Colours, and which of them looks most like another: the nearest in Oklab (Ottosson 2020).
/// Alpha plays no part.
class Palette {
 public:
  explicit Palette(std::span<const Color> colors);

  const std::vector<Color>& colors() const { return colors_; }

  /// The first of the nearest. The palette must not be empty.
  std::size_t nearest(Color color) const;

  /// Two entries, and how many sixteenths of the second make the light of `color` with the first.
  struct Mixture {
    std::size_t first;
    std::size_t second;
    int sixteenths;
  };
  Mixture mixtureFor(Color color) const;

 private:
  std::size_t nearestTo(const Vec3& lab) const;

  struct Entry {
    Vec3 lab;
    std::size_t index;
  };

  std::vector<Color> colors_;
  std::vector<Vec3> labs_;
  std::vector<Entry> byLightness_;
};

/// How many voxels have each colour, by its word with full alpha.
using ColorCounts = std::unordered_map<std::uint32_t, std::uint64_t>;
ColorCounts countColors(const Tree& tree);

/// The colours if there are at most `limit`; otherwise that many that stand for them well.
/// The same counts always give the same palette.
std::vector<Color> choosePalette(const ColorCounts& counts, std::size_t limit);

}  // namespace voxpipe
