#include "voxpipe/ops/lod_leaf.hpp"

#include <algorithm>
#include <span>

#include "voxpipe/tree/mask_ops.hpp"

namespace voxpipe {
namespace {

/// In parent cells: how far past its children an enclosing vertex goes, to allow for curvature.
constexpr double kEncloseMargin = 0.3;

/// Bit i is corner i of the group of eight cells under `parent`.
unsigned childrenOf(const Mask& mask, Coord parent) {
  const auto layer = [&](int z) {
    const std::uint64_t bits = mask.words[z] >> (2 * parent.x + 16 * parent.y);
    return static_cast<unsigned>((bits & 3) | (bits >> 6 & 12));
  };
  return layer(2 * parent.z) | layer(2 * parent.z + 1) << 4;
}

/// The children that have an empty sibling across a face.
constexpr unsigned besideEmptySibling(unsigned children) {
  const unsigned empty = ~children;
  return children & ((empty & 0x55) << 1 | (empty & 0xaa) >> 1 | (empty & 0x33) << 2 |
                     (empty & 0xcc) >> 2 | (empty & 0x0f) << 4 | (empty & 0xf0) >> 4);
}

/// The voxels that a parent takes its value from.
class Donors {
 public:
  void add(const Slot<Leaf>& leaf, Coord parent, unsigned children, Coord fromParent) {
    forEachBit(children, [&](int corner) {
      cells_[count_] = fromParent * 2 + cornerOffset(corner);
      values_[count_++] = leaf.value(slotIndex(parent * 2 + cornerOffset(corner))).words;
    });
  }

  bool empty() const { return count_ == 0; }

  /// In parent cells from the parent's centre.
  Vec3 vertex(int i) const { return (toVec3(cells_[i]) - 0.5 + Value{values_[i]}.vertex()) * 0.5; }

  /// The farthest that a vertex reaches in `direction`.
  double reach(int direction) const {
    double farthest = -1;
    for (int i = 0; i < count_; ++i) {
      farthest = std::max(farthest, glm::dot(vertex(i), toVec3(stepOf(direction))));
    }
    return farthest;
  }

  /// UVs are not mixed, since a mean across a seam points at nothing: the first one stays.
  Value mean(ChannelSet channels) const {
    Value result{values_[0]};
    if (differ(Value::kColorWord)) {
      ColorMean color;
      for (int i = 0; i < count_; ++i) color.add(Value{values_[i]}.color());
      result.setColor(color.mean());
    }
    if (channels.has(Channel::kNormal) && differ(Value::kNormalWord)) {
      Vec3 sum(0);
      for (int i = 0; i < count_; ++i) sum += Value{values_[i]}.normal();
      result.setNormal(sum);
    }
    if (channels.has(Channel::kVertex)) {
      Vec3 sum(0);
      for (int i = 0; i < count_; ++i) sum += vertex(i);
      result.setVertex(sum / static_cast<double>(count_));
    }
    if (channels.has(Channel::kMaterial)) {
      const auto all = std::span(values_).first(static_cast<std::size_t>(count_));
      const auto materialOf = [](const Value::Words& words) { return words[Value::kMaterialWord]; };
      result.setMaterial(
          materialOf(*std::ranges::max_element(all, {}, [&](const Value::Words& words) {
            return std::ranges::count(all, materialOf(words), materialOf);
          })));
    }
    return result;
  }

 private:
  bool differ(int word) const {
    std::uint32_t difference = 0;
    for (int i = 1; i < count_; ++i) difference |= values_[i][word] ^ values_[0][word];
    return difference != 0;
  }

  std::array<Value::Words, 8 * kDirectionCount> values_;
  std::array<Coord, 8 * kDirectionCount> cells_;
  int count_ = 0;
};

class LeafReducer {
 public:
  LeafReducer(const Neighbourhood<Brick>& bricks, Coord place, const LodOptions& options,
              ChannelSet channels)
      : bricks_(bricks),
        place_(place),
        leaf_(bricks.inner(place)),
        options_(options),
        channels_(channels) {}

  void addTo(LeafBuilder& builder, Coord to) const {
    const Mask kept = halved(leaf_.mask(), options_.keep);
    const bool hasVertices = channels_.has(Channel::kVertex);
    const bool canBorrow = options_.keep != LodOptions::kAny && !channels_.empty();
    const Value* sole = leaf_.soleValue();
    if (sole != nullptr && !hasVertices && !canBorrow) {
      return builder.fill(shifted(kept, to), *sole);
    }

    const Mask visible = leaf_.mask() & ~enclosedBits([&](Coord offset) -> const Mask& {
                           return bricks_.inner(place_ + offset).mask();
                         });
    const Mask seen = halved(visible, 1);
    const Mask donors = visible | (leaf_.mask() & ~doubled(seen));

    // Most parents have children of one value only.
    const Value common = leaf_.isTile() ? leaf_.tileValue() : leaf_.node()->common();
    Mask special = leaf_.isTile() ? Mask{} : halved(donors & leaf_.node()->exceptions(), 1);
    builder.fill(shifted(kept & ~special, to), common);
    if (special.any() && leaf_.node()->storedCount() == 1) {
      const Mask onlyExceptions = special & ~halved(donors & ~leaf_.node()->exceptions(), 1);
      builder.fill(shifted(kept & onlyExceptions, to), leaf_.node()->exception(0));
      special &= ~onlyExceptions;
    }
    if (hasVertices) special |= seen;
    if (canBorrow) special |= ~seen & ~keptAllAround();
    (kept & special).forEach([&](int index) {
      const Coord parent = slotCoord(index);
      Donors chosen;
      if (canBorrow && !seen.test(index)) borrow(parent, chosen);
      if (chosen.empty()) chosen.add(leaf_, parent, childrenOf(donors, parent), {});
      Value value = chosen.mean(channels_);
      if (options_.enclose) value.setVertex(pushedOut(parent, chosen, value.vertex()));
      builder.set(slotIndex(parent + to), value);
    });
  }

 private:
  /// `parent` may be one outside this leaf.
  std::pair<Slot<Leaf>, unsigned> childrenAt(Coord parent) const {
    const Slot<Leaf> leaf = bricks_.inner(place_ + (parent >> 2));
    return {leaf, childrenOf(leaf.mask(), parent & 3)};
  }

  bool isKept(unsigned children) const { return std::popcount(children) >= options_.keep; }

  Mask keptAllAround() const {
    const Mask own = halved(leaf_.mask(), options_.keep);
    Mask enclosed = own;
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      const Coord step = stepOf(direction);
      enclosed &= shifted(own, -step) |
                  shifted(halved(bricks_.inner(place_ + step).mask(), options_.keep), step * 3);
    }
    return enclosed;
  }

  /// Dropping its neighbours can lay bare a parent with no visible child. It takes their surface.
  void borrow(Coord parent, Donors& donors) const {
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      const Coord beside = parent + stepOf(direction);
      const auto [leaf, children] = childrenAt(beside);
      if (!isKept(children)) {
        donors.add(leaf, beside & 3, besideEmptySibling(children), stepOf(direction));
      }
    }
  }

  Vec3 pushedOut(Coord parent, const Donors& donors, Vec3 vertex) const {
    const auto isOpen = [&](int direction) {
      return !isKept(childrenAt(parent + stepOf(direction)).second);
    };
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      if (!isOpen(direction) || isOpen(direction ^ 1)) continue;
      vertex[direction / 2] =
          stepOf(direction)[direction / 2] * (donors.reach(direction) + kEncloseMargin);
    }
    return vertex;
  }

  const Neighbourhood<Brick>& bricks_;
  Coord place_;
  Slot<Leaf> leaf_;
  const LodOptions& options_;
  ChannelSet channels_;
};

}  // namespace

void addParents(const Neighbourhood<Brick>& bricks, Coord place, const LodOptions& options,
                ChannelSet channels, Coord to, LeafBuilder& builder) {
  LeafReducer(bricks, place, options, channels).addTo(builder, to);
}

}  // namespace voxpipe
