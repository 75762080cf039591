#pragma once

#include <optional>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// Reads single cells. It remembers its last leaf, brick and region, so nearby cells are quick.
/// Use one for each thread. It must not outlive its tree, and notices when the tree changes.
class ReadAccessor {
 public:
  explicit ReadAccessor(const Tree& tree) : tree_(&tree) {}
  explicit ReadAccessor(const Tree&& temporary) = delete;

  bool isSet(Coord cell) { return leafOf(cell).mask().test(slotIndex(cell)); }

  /// Nothing for an empty cell.
  std::optional<Value> get(Coord cell) {
    return isSet(cell) ? std::optional(leaf_.value(slotIndex(cell))) : std::nullopt;
  }

  /// The leaf that `cell` lies in.
  const Slot<Leaf>& leafOf(Coord cell) {
    if ((cell >> kLeafShift) != leafKey_ || revision_ != tree_->revision_.number) descend(cell);
    return leaf_;
  }

 private:
  void descend(Coord cell);

  const Tree* tree_;
  std::uint64_t revision_ = UINT64_MAX;  // No tree has this one.
  Coord leafKey_;
  Slot<Leaf> leaf_;
  Slot<Brick> brick_;
  Slot<Region> region_;
};

/// Also changes single cells, copying only the nodes that a snapshot shares. Each change packs
/// the leaf anew: TreeBuilder is quicker for many voxels.
class Accessor : public ReadAccessor {
 public:
  explicit Accessor(Tree& tree) : ReadAccessor(tree), edited_(&tree) {}

  /// Ignores the channels that the tree lacks. Throws Error for a cell beyond kCoordLimit or a
  /// material that is not in the table.
  void set(Coord cell, const Value& value = {});
  void erase(Coord cell);

 private:
  void replace(Coord cell, const std::optional<Value>& value);

  Tree* edited_;
};

}  // namespace voxpipe
