#include "voxpipe/geometry/box_tree.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace voxpipe {
namespace {

constexpr int kAxisBits = 10;
constexpr std::uint32_t kSteps = 1 << kAxisBits;
constexpr std::size_t kLeafItems = 4;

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

  std::vector<std::uint64_t> keys(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    const glm::uvec3 place(((items[i].low + items[i].high) * 0.5F - all.low) * scale);
    keys[i] =
        std::uint64_t{spread(place.x) | spread(place.y) << 1 | spread(place.z) << 2} << 32 | i;
  }
  std::vector<std::uint64_t> spare(keys.size());
  for (int shift = 32; shift < 32 + 3 * kAxisBits; shift += kAxisBits) {
    std::array<std::uint32_t, kSteps> starts{};
    for (const std::uint64_t key : keys) ++starts[(key >> shift) % kSteps];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint64_t key : keys) spare[starts[(key >> shift) % kSteps]++] = key;
    keys.swap(spare);
  }
  return keys;
}

/// How many of sorted codes lie before the highest bit in which they differ changes.
std::uint32_t lowCountOf(std::span<const std::uint32_t> codes) {
  const std::uint32_t bit = std::bit_floor(codes.front() ^ codes.back());
  const auto isLow = [&](std::uint32_t code) { return (code & bit) == 0; };
  return static_cast<std::uint32_t>(bit == 0 ? std::ssize(codes) / 2
                                             : std::ranges::partition_point(codes, isLow) -
                                                   codes.begin());
}

}  // namespace

BoxTree::BoxTree(std::span<const FloatBox> items) {
  if (items.empty()) return;
  std::vector<std::uint32_t> codes;
  codes.reserve(items.size());
  order_.reserve(items.size());
  for (const std::uint64_t key : sortedKeys(items)) {
    codes.push_back(static_cast<std::uint32_t>(key >> 32));
    order_.push_back(static_cast<std::uint32_t>(key));
  }
  nodes_.reserve(items.size() / 4);
  build(items, codes, {0, static_cast<std::uint32_t>(items.size())});
}

FloatBox BoxTree::build(std::span<const FloatBox> items, std::span<const std::uint32_t> codes,
                        Leaf slots) {
  Node node{{}, {slots}, 1};
  std::size_t count = 1;
  for (; count < node.branches.size(); ++count) {
    Branch& largest = *std::ranges::max_element(node.branches, {}, &Branch::count);
    if (largest.count <= kLeafItems) break;
    const std::uint32_t lowCount = lowCountOf(codes.subspan(largest.first, largest.count));
    node.branches[count] = {largest.first + lowCount, largest.count - lowCount};
    node.lanes |= 1U << count;
    largest.count = lowCount;
  }
  const std::size_t index = nodes_.size();
  nodes_.emplace_back();
  FloatBox all;
  for (std::size_t lane = 0; lane < count; ++lane) {
    Branch& branch = node.branches[lane];
    FloatBox box;
    if (branch.count <= kLeafItems) {
      for (std::size_t i = 0; i < branch.count; ++i) box.add(items[order_[branch.first + i]]);
    } else {
      const auto child = static_cast<std::uint32_t>(nodes_.size());
      box = build(items, codes, std::exchange(branch, {child, 0}));
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      node.boxes.low[axis][lane] = box.low[static_cast<int>(axis)];
      node.boxes.high[axis][lane] = box.high[static_cast<int>(axis)];
    }
    all.add(box);
  }
  nodes_[index] = node;
  return all;
}

}  // namespace voxpipe
