#pragma once

#include <span>
#include <vector>

#include "voxpipe/geometry/box_tree.hpp"

namespace voxpipe {

/// Items along a Morton curve through their bounds.
struct MortonOrder {
  std::vector<std::uint32_t> order;  // For each place on the curve, its item.
  std::vector<std::uint32_t> codes;  // Ascending.
};

/// By their middles.
MortonOrder sortByMorton(std::span<const FloatBox> items);

/// Of two or more sorted codes, how many lie before the highest bit in which they differ changes.
std::uint32_t mortonSplit(std::span<const std::uint32_t> codes);

}  // namespace voxpipe
