#include "voxpipe/ops/operands.hpp"
#include "voxpipe/ops/pairs.hpp"
#include "voxpipe/tree/bulk.hpp"
#include "voxpipe/tree/disposal.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

Mask combine(SetOperation operation, const Mask& a, const Mask& b) {
  return operation == SetOperation::kUnion ? a | b
                                           : a & (operation == SetOperation::kIntersect ? b : ~b);
}

LeafRef combine(SetOperation operation, const Slot<Leaf>& a, const Slot<Leaf>& b) {
  const Mask result = combine(operation, a.mask(), b.mask());
  if (result == a.mask()) return a.share();
  const Value* value = a.soleValue();
  const Value* other = operation == SetOperation::kUnion ? b.soleValue() : value;
  if (value != nullptr && other != nullptr && *value == *other) {
    return Leaf::uniform(result, *value);
  }

  LeafBuilder builder;
  a.copyTo(builder, result);
  if (operation == SetOperation::kUnion) b.copyTo(builder, ~a.mask());
  return builder.build();
}

/// Neither slot is empty. Masks settle every slot but those where a child meets the other operand.
template <class Child>
Ref<Branch<Child>> combine(SetOperation operation, const Slot<Branch<Child>>& a,
                           const Slot<Branch<Child>>& b) {
  const bool isUnion = operation == SetOperation::kUnion;
  const Mask mixed =
      isUnion ? a.mask() & ~a.tileMask() & b.mask() : a.mask() & b.mask() & ~b.tileMask();
  const Mask result = combine(operation, a.mask(), b.mask()) & ~mixed;

  BranchBuilder<Branch<Child>> builder;
  const auto keep = [&](const Slot<Branch<Child>>& operand, const Mask& slots) {
    operand.copyTo(builder.tiles(), slots);
    (slots & ~operand.tileMask()).forEach([&](int index) {
      builder.addProper(index, operand.node()->child(index));
    });
  };
  keep(a, result & a.mask());
  keep(b, result & ~a.mask());
  addChildren(builder, mixed, [&](int index) { return combine(operation, a[index], b[index]); });

  Ref<Branch<Child>> combined = builder.build();
  const bool isUnchanged = combined && a.node() != nullptr && combined->mask() == a.mask() &&
                           combined->childMask() == a.node()->childMask() &&
                           combined->children() == a.node()->children();
  return isUnchanged ? a.share() : combined;
}

class MergedStream final : public RegionStream {
 public:
  MergedStream(TreeInfo info, SetOperation operation, std::vector<Stream> operands)
      : RegionStream(std::move(info)),
        operation_(operation),
        operands_(std::move(operands)),
        heads_(operands_.size()) {}

  /// Reads every operand to its end, even where the result is settled, so that damage is noticed.
  std::optional<PlacedRegion> next() override {
    while (const std::optional<Coord> key = fillHeads()) {
      RegionRef result = take(0, *key);
      for (std::size_t i = 1; i < heads_.size(); ++i) {
        RegionRef other = take(i, *key);
        disposal_.drop(std::exchange(result, combineVoxels(operation_, result, other)));
        disposal_.drop(std::move(other));
      }
      if (result) return PlacedRegion{*key, std::move(result)};
    }
    return std::nullopt;
  }

 private:
  /// Returns the lowest key.
  std::optional<Coord> fillHeads() {
    std::optional<Coord> key;
    for (std::size_t i = 0; i < heads_.size(); ++i) {
      if (!heads_[i]) heads_[i] = operands_[i]->next();
      if (heads_[i] && (!key || heads_[i]->key < *key)) key = heads_[i]->key;
    }
    return key;
  }

  RegionRef take(std::size_t operand, Coord key) {
    std::optional<PlacedRegion>& head = heads_[operand];
    return head && head->key == key ? std::exchange(head, {})->region : RegionRef();
  }

  SetOperation operation_;
  std::vector<Stream> operands_;
  std::vector<std::optional<PlacedRegion>> heads_;
  Disposal disposal_;
};

}  // namespace

RegionRef combineVoxels(SetOperation operation, RegionRef a, RegionRef b) {
  if (a && b) return combine(operation, Slot(a.get()), Slot(b.get()));
  if (operation == SetOperation::kIntersect) return {};
  return a || operation == SetOperation::kSubtract ? std::move(a) : std::move(b);
}

Stream csg(SetOperation operation, std::vector<Stream> operands) {
  TreeInfo info = alignOperands(operands, operation == SetOperation::kUnion);
  if (info.channels.has(Channel::kSurface)) return foldInPairs(operation, operands, info, false);
  for (Stream& operand : operands) operand = withoutSurface(std::move(operand));
  return std::make_unique<MergedStream>(std::move(info), operation, std::move(operands));
}

Tree csg(SetOperation operation, const Tree& a, const Tree& b) {
  std::vector<Stream> operands;
  operands.push_back(streamOf(a));
  operands.push_back(streamOf(b));
  return collect(csg(operation, std::move(operands)));
}

}  // namespace voxpipe
