#include "voxpipe/geometry/morton.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {
namespace {

constexpr int kAxisBits = 10;
constexpr std::uint32_t kSteps = 1 << kAxisBits;

/// Bit i becomes bit 3 i.
std::uint32_t spread(std::uint32_t bits) {
  bits = (bits | bits << 16) & 0x030000ff;
  bits = (bits | bits << 8) & 0x0300f00f;
  bits = (bits | bits << 4) & 0x030c30c3;
  return (bits | bits << 2) & 0x09249249;
}

/// Each item's code in the high half and its index in the low, sorted.
std::vector<std::uint64_t> sortedKeys(std::span<const FloatBox> items) {
  FloatBox all;
  for (const FloatBox& item : items) all.add(item);
  const glm::vec3 sides = all.high - all.low;
  const float scale = (kSteps - 1) / std::max({sides.x, sides.y, sides.z, 1e-20F});

  std::vector<std::uint64_t> keys;
  resizeCancellably(keys, items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    throwIfCancelledAt(i);
    const glm::uvec3 place(((items[i].low + items[i].high) * 0.5F - all.low) * scale);
    keys[i] =
        std::uint64_t{spread(place.x) | spread(place.y) << 1 | spread(place.z) << 2} << 32 | i;
  }
  std::vector<std::uint64_t> spare;
  resizeCancellably(spare, keys.size());
  for (int shift = 32; shift < 32 + 3 * kAxisBits; shift += kAxisBits) {
    throwIfCancelled();
    std::array<std::uint32_t, kSteps> starts{};
    for (const std::uint64_t key : keys) ++starts[(key >> shift) % kSteps];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint64_t key : keys) spare[starts[(key >> shift) % kSteps]++] = key;
    keys.swap(spare);
  }
  return keys;
}

}  // namespace

MortonOrder sortByMorton(std::span<const FloatBox> items) {
  MortonOrder sorted;
  sorted.codes.reserve(items.size());
  sorted.order.reserve(items.size());
  for (std::size_t step = 0; const std::uint64_t key : sortedKeys(items)) {
    throwIfCancelledAt(step++);
    sorted.codes.push_back(static_cast<std::uint32_t>(key >> 32));
    sorted.order.push_back(static_cast<std::uint32_t>(key));
  }
  return sorted;
}

std::uint32_t mortonSplit(std::span<const std::uint32_t> codes) {
  const std::uint32_t bit = std::bit_floor(codes.front() ^ codes.back());
  const auto isLow = [&](std::uint32_t code) { return (code & bit) == 0; };
  return static_cast<std::uint32_t>(bit == 0 ? std::ssize(codes) / 2
                                             : std::ranges::partition_point(codes, isLow) -
                                                   codes.begin());
}

}  // namespace voxpipe
