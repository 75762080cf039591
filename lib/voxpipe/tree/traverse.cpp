#include "voxpipe/tree/traverse.hpp"

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {

void forEachValue(const Region& region,
                  const std::function<void(const Value&, std::uint64_t)>& visit) {
  const auto visitLeaf = [&](const LeafRef& leaf, int slotShift) {
    if (!leaf) return;
    const std::uint64_t each = std::uint64_t{1} << 3 * slotShift;
    const int exceptions = leaf->exceptions().count();
    visit(leaf->common(), each * (leaf->mask().count() - exceptions));
    for (int rank = 0; rank < leaf->storedCount(); ++rank) {
      visit(leaf->exception(rank), each * (exceptions / leaf->storedCount()));
    }
  };
  visitLeaf(region.tiles(), kBrickShift);
  for (const BrickRef& brick : region.children()) {
    throwIfCancelled();
    visitLeaf(brick->tiles(), kLeafShift);
    for (const LeafRef& leaf : brick->children()) visitLeaf(leaf, 0);
  }
}

}  // namespace voxpipe
