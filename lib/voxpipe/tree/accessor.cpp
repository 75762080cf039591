#include "voxpipe/tree/accessor.hpp"

#include "voxpipe/tree/extent.hpp"

namespace voxpipe {

void ReadAccessor::descend(Coord cell) {
  const Coord key = cell >> kLeafShift;
  const bool isStale = revision_ != tree_->revision_.number;
  if (isStale || (key >> 6) != (leafKey_ >> 6)) region_ = tree_->region(key >> 6);
  if (isStale || (key >> 3) != (leafKey_ >> 3)) brick_ = region_[slotIndex(key >> 3)];
  leaf_ = brick_[slotIndex(key)];
  leafKey_ = key;
  revision_ = tree_->revision_.number;
}

void Accessor::set(Coord cell, const Value& value) {
  requireInRange(cell.x, cell.y, cell.z);
  replace(cell, fitted(value, edited_->info()));
}

void Accessor::erase(Coord cell) { replace(cell, std::nullopt); }

void Accessor::replace(Coord cell, const std::optional<Value>& value) {
  if (get(cell) == value) return;
  Mask others = kFullMask;
  others.reset(slotIndex(cell));
  LeafBuilder builder;
  if (const LeafRef before = leafOf(cell).share()) builder.copy(*before, others);
  if (value) builder.set(slotIndex(cell), *value);
  edited_->setLeaf(cell >> kLeafShift, builder.build());
}

}  // namespace voxpipe
