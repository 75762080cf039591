#include "voxpipe/voxel_io/common/dense_builder.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {

DenseBuilder::DenseBuilder(Tree& tree, const Box& box, std::array<int, 3> axes, ValueOf valueOf)
    : tree_(tree),
      box_(box),
      slow_(axes[0]),
      middle_(axes[1]),
      fast_(axes[2]),
      valueOf_(std::move(valueOf)),
      next_(box.min) {}

void DenseBuilder::placeRun() {
  while (count_ > 0) {
    const std::int32_t begin = next_[fast_];
    const auto length =
        static_cast<std::int32_t>(std::min<std::uint64_t>(count_, box_.max[fast_] - begin + 1));
    if (label_ != 0) {
      lines_[next_[middle_] >> kLeafShift][(next_[slow_] & 7) * 8 + (next_[middle_] & 7)].push_back(
          {begin, begin + length, label_});
    }
    count_ -= length;
    next_[fast_] += length;
    if (next_[fast_] <= box_.max[fast_]) return;
    next_[fast_] = box_.min[fast_];
    if (++next_[middle_] <= box_.max[middle_]) continue;
    next_[middle_] = box_.min[middle_];
    if ((next_[slow_] & 7) == 7 || next_[slow_] == box_.max[slow_]) buildSlab();
    ++next_[slow_];
  }
}

void DenseBuilder::buildSlab() {
  Coord key = next_ >> kLeafShift;
  for (const auto& [middle, rows] : std::exchange(lines_, {})) {
    throwIfCancelled();
    key[middle_] = middle;
    buildLine(key, rows);
  }
}

void DenseBuilder::buildLine(Coord key, const Rows& rows) {
  std::array<std::span<const Run>, 64> rest;
  std::ranges::copy(rows, rest.begin());
  LeafBuilder builder;
  for (std::int32_t begin = box_.min[fast_] & -8;; begin += 8) {
    std::int32_t first = INT32_MAX;
    for (std::span<const Run>& runs : rest) {
      while (!runs.empty() && runs[0].end <= begin) runs = runs.subspan(1);
      if (!runs.empty()) first = std::min(first, runs[0].begin);
    }
    if (first == INT32_MAX) return;
    begin = std::max(begin, first & -8);
    key[fast_] = begin >> kLeafShift;
    if (std::ranges::all_of(rest, [&](std::span<const Run> runs) {
          return !runs.empty() && runs[0].begin <= begin && runs[0].end >= begin + 8 &&
                 runs[0].label == rest[0][0].label;
        })) {
      tree_.setLeaf(key, Leaf::filled(valueOf_(rest[0][0].label)));
      continue;
    }
    tree_.leaf(key).copyTo(builder, kFullMask);
    for (int row = 0; row < 64; ++row) {
      const int start = (row / 8) << 3 * slow_ | (row % 8) << 3 * middle_;
      for (const Run& run : rest[row]) {
        if (run.begin >= begin + 8) break;
        const Value value = valueOf_(run.label);
        for (int i = std::max(run.begin - begin, 0); i < std::min(run.end - begin, 8); ++i) {
          builder.set(start | i << 3 * fast_, value);
        }
      }
    }
    tree_.setLeaf(key, builder.build());
  }
}

}  // namespace voxpipe
