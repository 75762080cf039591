#pragma once

#include <span>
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

 private:
  struct Entry {
    Vec3 lab;
    std::size_t index;
  };

  std::vector<Color> colors_;
  std::vector<Entry> byLightness_;
};

/// The region with each colour as the palette's nearest; alpha stays.
RegionRef withPalette(const Region& region, const Palette& palette);

/// The tree's colours if it has at most `limit`; otherwise that many that stand for them well.
/// The same tree always gives the same palette.
std::vector<Color> choosePalette(const Tree& tree, std::size_t limit);

}  // namespace voxpipe
