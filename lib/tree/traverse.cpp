#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {

void forEachValue(const Region& region,
                  const std::function<void(const Value&, std::uint64_t)>& visit) {
  const auto visitLeaf = [&](const LeafRef& leaf, int slotShift) {
    if (!leaf) return;
    const std::uint64_t each = std::uint64_t{1} << 3 * slotShift;
    visit(leaf->common(), each * (leaf->mask().count() - leaf->exceptionCount()));
    for (int rank = 0; rank < leaf->exceptionCount(); ++rank) visit(leaf->exception(rank), each);
  };
  visitLeaf(region.tiles(), kBrickShift);
  for (const BrickRef& brick : region.children()) {
    visitLeaf(brick->tiles(), kLeafShift);
    for (const LeafRef& leaf : brick->children()) visitLeaf(leaf, 0);
  }
}

}  // namespace voxpipe
