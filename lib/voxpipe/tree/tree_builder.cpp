#include "voxpipe/tree/tree_builder.hpp"

#include <algorithm>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {

void TreeBuilder::set(Coord cell, const Value& value) {
  constexpr std::size_t kBatchSize = 1 << 16;
  const Coord leaf = cell >> kLeafShift;
  const int word = cell.z & 7;
  if (pending_.empty() || pending_.back().leaf != leaf || pending_.back().word != word ||
      pending_.back().value != value) {
    requireInRange(cell.x, cell.y, cell.z);
    if (pending_.size() == kBatchSize) flush();
    pending_.push_back({leaf, word, 0, fitted(value, tree_.info())});
  }
  pending_.back().bits |= std::uint64_t{1} << (slotIndex(cell) & 63);
}

void TreeBuilder::flush() {
  throwIfCancelled();
  std::ranges::stable_sort(pending_, {}, &Pending::leaf);
  LeafBuilder builder;
  forEachRun(std::span(pending_), std::mem_fn(&Pending::leaf), [&](std::span<Pending> ofLeaf) {
    tree_.leaf(ofLeaf[0].leaf).copyTo(builder, kFullMask);
    for (const Pending& some : ofLeaf) {
      Mask cells;
      cells.words[some.word] = some.bits;
      builder.fill(cells, some.value);
    }
    tree_.setLeaf(ofLeaf[0].leaf, builder.build());
  });
  pending_.clear();
}

Tree TreeBuilder::build() && {
  flush();
  return std::move(tree_);
}

}  // namespace voxpipe
