#include "voxpipe/tree/leaf.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/tree/leaf_pool.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t bytesFor(int storedCount, unsigned varyingWords) {
  if (storedCount == 0) return sizeof(Leaf);
  return sizeof(Leaf) + sizeof(Mask) +
         sizeof(std::uint32_t) * storedCount * std::popcount(varyingWords);
}
static_assert(bytesFor(kSlotCount, (1 << Value::kWordCount) - 1) <= kLargestPooled);

}  // namespace

Leaf* Leaf::allocate(const Mask& mask, const Value& common, int storedCount,
                     unsigned varyingWords) {
  VOXPIPE_ASSERT(mask.any());
  // The common value belongs to at least one voxel, so not all can be exceptions.
  VOXPIPE_ASSERT(storedCount == 0 || storedCount < mask.count());
  VOXPIPE_ASSERT((storedCount == 0) == (varyingWords == 0));
  VOXPIPE_ASSERT(varyingWords < 1U << Value::kWordCount);
  Leaf* leaf = new (allocatePooled(bytesFor(storedCount, varyingWords))) Leaf(mask, common);
  leaf->storedCount_ = static_cast<std::uint16_t>(storedCount);
  leaf->varyingWords_ = static_cast<std::uint8_t>(varyingWords);
  return leaf;
}

void Leaf::operator delete(Leaf* leaf, std::destroying_delete_t /*tag*/) {
  freePooled(leaf, bytesFor(leaf->storedCount_, leaf->varyingWords_));
}

LeafRef Leaf::uniform(const Mask& mask, const Value& value) {
  return mask.any() ? LeafRef::adoptNew(allocate(mask, value, 0, 0)) : LeafRef();
}

bool operator==(const Leaf& a, const Leaf& b) {
  return a.mask_ == b.mask_ && a.common_ == b.common_ && a.varyingWords_ == b.varyingWords_ &&
         a.exceptions() == b.exceptions() && std::ranges::equal(a.storedWords(), b.storedWords());
}

}  // namespace voxpipe
