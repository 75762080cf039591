#pragma once

#include <functional>

#include "voxpipe/tree/branch.hpp"

namespace voxpipe {

/// Adds `makeChild(index)` to `builder` for each bit of `slots`. Bricks are made in parallel.
void addChildren(RegionBuilder& builder, const Mask& slots,
                 const std::function<BrickRef(int index)>& makeChild);

template <class MakeChild>
void addChildren(BrickBuilder& builder, const Mask& slots, MakeChild&& makeChild) {
  slots.forEach([&](int index) { builder.add(index, makeChild(index)); });
}

/// How far to shift a cell to get the key of a node of this type.
template <class Node>
inline constexpr int kShiftOf = kShiftOf<typename Node::Child> + 3;
template <>
inline constexpr int kShiftOf<Leaf> = kLeafShift;

/// The region with `change` applied to every value. Shares its surface, and the leaves that stay as
/// they are.
RegionRef mapValues(const Region& region, const std::function<Value(const Value&)>& change);

}  // namespace voxpipe
