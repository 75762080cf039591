#include "voxpipe/geometry/box_tree.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/morton.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kLeafItems = 4;

}  // namespace

BoxTree::BoxTree(std::span<const FloatBox> items) {
  if (items.empty()) return;
  MortonOrder sorted = sortByMorton(items);
  order_ = std::move(sorted.order);
  nodes_.reserve(items.size() / 4);
  build(items, sorted.codes, {0, static_cast<std::uint32_t>(items.size())});
}

FloatBox BoxTree::build(std::span<const FloatBox> items, std::span<const std::uint32_t> codes,
                        Leaf slots) {
  Node node{{}, {slots}, 1};
  std::size_t count = 1;
  for (; count < node.branches.size(); ++count) {
    Branch& largest = *std::ranges::max_element(node.branches, {}, &Branch::count);
    if (largest.count <= kLeafItems) break;
    const std::uint32_t lowCount = mortonSplit(codes.subspan(largest.first, largest.count));
    node.branches[count] = {largest.first + lowCount, largest.count - lowCount};
    node.lanes |= 1U << count;
    largest.count = lowCount;
  }
  const std::size_t index = nodes_.size();
  throwIfCancelledAt(index);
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
