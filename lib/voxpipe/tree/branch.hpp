#pragma once

#include <cassert>
#include <memory>
#include <type_traits>
#include <vector>

#include "voxpipe/tree/leaf.hpp"

namespace voxpipe {

/// A look at what one slot holds: nothing, a tile, or a node. Valid while its parent is.
template <class Node>
class Slot {
 public:
  Slot() = default;
  explicit Slot(const Node* node) : node_(node) {}
  Slot(const Leaf* tiles, int index) : tiles_(tiles), index_(index) {}

  bool isEmpty() const { return node_ == nullptr && tiles_ == nullptr; }
  bool isTile() const { return tiles_ != nullptr; }
  /// Null unless the slot holds a node.
  const Node* node() const { return node_; }
  Value tileValue() const { return tiles_->value(index_); }

  /// The content as a node, which for a tile is a new one. Null if empty.
  Ref<Node> share() const { return isTile() ? Node::filled(tileValue()) : Ref<Node>(node_); }

  /// The slots one level down that are not empty; for a leaf, its voxels.
  const Mask& mask() const {
    return node_ != nullptr ? node_->mask() : isTile() ? kFullMask : kEmptyMask;
  }

  /// For a leaf: the value of a set cell.
  Value value(int index) const { return node_ != nullptr ? node_->value(index) : tileValue(); }

  /// For a leaf: the value that its voxels share; null if they may differ. For a brick or region:
  /// the same of its tiles. The slot must have some.
  const Value* soleValue() const {
    const Leaf* values = tiles_;
    if constexpr (std::is_same_v<Node, Leaf>) {
      if (node_ != nullptr) values = node_;
    } else {
      if (node_ != nullptr) values = node_->tiles().get();
    }
    const bool isCommon =
        isTile() ? !values->exceptions().test(index_) : values->storedCount() == 0;
    return isCommon ? &values->common() : nullptr;
  }

  /// Gives `builder` those of a leaf's voxels, or of a branch's tiles, that are in `slots`.
  void copyTo(LeafBuilder& builder, const Mask& slots, Coord by = {}) const {
    if (isTile()) return builder.fill(shifted(slots, by), tileValue());
    if (node_ == nullptr) return;
    if constexpr (std::is_same_v<Node, Leaf>) {
      builder.copy(*node_, slots, by);
    } else if (node_->tiles()) {
      builder.copy(*node_->tiles(), slots, by);
    }
  }

  /// For a brick or region: the slots one level down that are tiles.
  const Mask& tileMask() const { return node_ != nullptr ? node_->tileMask() : mask(); }

  /// For a brick or region: a slot one level down. Those of a tile are tiles.
  auto operator[](int index) const {
    using Inner = decltype(node_->slot(index));
    return node_ != nullptr ? node_->slot(index) : Inner(tiles_, index_);
  }

 private:
  const Node* node_ = nullptr;
  const Leaf* tiles_ = nullptr;
  int index_ = 0;
};

/// A region's part of Channel::kSurface. Its form is internal.
struct RegionSurface;
using SurfaceRef = std::shared_ptr<const RegionSurface>;

/// Compares content; either may be null.
bool isSameSurface(const SurfaceRef& a, const SurfaceRef& b);

/// A brick or a region: 8 x 8 x 8 slots, not all empty unless it is a region with a surface.
///
/// Its tiles are a mask with a value for each bit, which is what a Leaf is: so the code that
/// combines, moves and stores voxels serves for tiles too. No child is a tile in disguise.
template <class ChildNode>
class Branch final : public Shared {
 public:
  using Child = ChildNode;

  Branch() = default;
  /// `children` has one node for each bit of `childMask`, in order; `tiles` may be null.
  Branch(LeafRef tiles, const Mask& childMask, std::vector<Ref<Child>> children)
      : childMask_(childMask), tiles_(std::move(tiles)), children_(std::move(children)) {
    reindex();
  }

  /// Solid throughout.
  static Ref<Branch> filled(const Value& value) {
    return Ref<Branch>(new Branch(Leaf::filled(value), {}, {}));
  }

  /// The slots that are not empty.
  const Mask& mask() const { return mask_; }
  const Mask& childMask() const { return childMask_; }
  const Mask& tileMask() const { return tiles_ ? tiles_->mask() : kEmptyMask; }
  /// Null when there are none.
  const LeafRef& tiles() const { return tiles_; }
  /// In slot order.
  const std::vector<Ref<Child>>& children() const { return children_; }

  /// Null for a brick, and where Channel::kSurface has nothing. Editing voxels leaves it as it is.
  const SurfaceRef& surface() const { return surface_; }
  void setSurface(SurfaceRef surface) { surface_ = std::move(surface); }

  /// The node of a slot in childMask().
  const Ref<Child>& child(int index) const { return children_[rank(index)]; }

  Slot<Child> slot(int index) const {
    if (!mask_.test(index)) return {};
    return childMask_.test(index) ? Slot<Child>(child(index).get())
                                  : Slot<Child>(tiles_.get(), index);
  }

  /// Calls `visit(int index, const Child&)` for each child, in order.
  template <class Visit>
  void forEachChild(Visit&& visit) const {
    const Ref<Child>* next = children_.data();
    childMask_.forEach([&](int index) { visit(index, **next++); });
  }

  /// The value, if the node is solid throughout with one value.
  std::optional<Value> asTile() const { return tiles_ ? tiles_->asTile() : std::nullopt; }

  /// Calls `change(Ref<Child>&)` on a slot's content as a node, and stores what it leaves there.
  /// The branch may end up empty, and must then be dropped.
  template <class Change>
  void editSlot(int index, Change&& change) {
    const bool wasChild = childMask_.test(index);
    const auto place = children_.begin() + rank(index);
    Ref<Child> made = wasChild ? Ref<Child>() : slot(index).share();
    Ref<Child>& node = wasChild ? *place : made;
    change(node);

    const std::optional<Value> tile = node ? node->asTile() : std::nullopt;
    const bool isChild = node && !tile;
    if (wasChild && isChild) return;
    if (tile || tileMask().test(index)) replaceTile(index, tile);
    if (isChild) {
      children_.insert(place, std::move(made));
      childMask_.set(index);
    } else if (wasChild) {
      children_.erase(place);
      childMask_.reset(index);
    }
    reindex();
  }

  /// Compares content.
  friend bool operator==(const Branch& a, const Branch& b) {
    const auto same = [](const auto& x, const auto& y) { return x == y || (x && y && *x == *y); };
    return a.childMask_ == b.childMask_ && same(a.tiles_, b.tiles_) &&
           std::equal(a.children_.begin(), a.children_.end(), b.children_.begin(), same) &&
           (a.surface_ == b.surface_ || isSameSurface(a.surface_, b.surface_));
  }

 private:
  int rank(int index) const {
    const std::uint64_t below = ~(~std::uint64_t{0} << (index & 63));
    return childrenBefore_[index >> 6] + std::popcount(childMask_.words[index >> 6] & below);
  }

  void reindex() {
    mask_ = childMask_ | tileMask();
    for (int z = 1; z < 8; ++z) {
      childrenBefore_[z] = static_cast<std::uint16_t>(childrenBefore_[z - 1] +
                                                      std::popcount(childMask_.words[z - 1]));
    }
  }

  void replaceTile(int index, const std::optional<Value>& value) {
    Mask others = kFullMask;
    others.reset(index);
    LeafBuilder builder;
    if (tiles_) builder.copy(*tiles_, others);
    if (value) builder.set(index, *value);
    tiles_ = builder.build();
  }

  Mask mask_;
  Mask childMask_;
  std::array<std::uint16_t, 8> childrenBefore_{};
  LeafRef tiles_;
  std::vector<Ref<Child>> children_;
  SurfaceRef surface_;
};

using Brick = Branch<Leaf>;
using Region = Branch<Brick>;
using BrickRef = Ref<Brick>;
using RegionRef = Ref<Region>;

/// Collects the slots of a brick or region, in any order, each at most once.
template <class Node>
class BranchBuilder {
 public:
  using Child = typename Node::Child;

  /// Tiles are set as a leaf's voxels are.
  LeafBuilder& tiles() { return tiles_; }

  /// Null leaves the slot empty, and a node that is solid with one value becomes a tile.
  void add(int index, Ref<Child> child) {
    if (!child) return;
    if (const std::optional<Value> tile = child->asTile()) {
      tiles_.set(index, *tile);
    } else {
      addProper(index, std::move(child));
    }
  }

  /// As add, for a node that is known to be neither null nor a tile.
  void addProper(int index, Ref<Child> child) {
    childMask_.set(index);
    children_[index] = child.release();
  }

  void add(int index, const Slot<Child>& slot) {
    if (slot.isTile()) tiles_.set(index, slot.tileValue());
    if (slot.node() != nullptr) addProper(index, Ref<Child>(slot.node()));
  }

  /// The node, or null if every slot is empty. Leaves the builder empty.
  Ref<Node> build() {
    assert((childMask_ & tiles_.mask()).none());
    if (childMask_.none() && tiles_.mask().none()) return {};
    std::vector<Ref<Child>> children;
    children.reserve(static_cast<std::size_t>(childMask_.count()));
    const Mask childMask = std::exchange(childMask_, {});
    childMask.forEach([&](int index) { children.push_back(Ref<Child>::adopt(children_[index])); });
    return Ref<Node>(new Node(tiles_.build(), childMask, std::move(children)));
  }

  BranchBuilder() {}  // NOLINT(modernize-use-equals-default): must not clear children_.
  BranchBuilder(const BranchBuilder&) = delete;
  BranchBuilder& operator=(const BranchBuilder&) = delete;
  ~BranchBuilder() {
    childMask_.forEach([&](int index) { Ref<Child>::adopt(children_[index]); });
  }

 private:
  LeafBuilder tiles_;
  Mask childMask_;
  std::array<const Child*, kSlotCount> children_;  // Owned where childMask_ is set.
};

using BrickBuilder = BranchBuilder<Brick>;
using RegionBuilder = BranchBuilder<Region>;

}  // namespace voxpipe
