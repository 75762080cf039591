#pragma once

#include <cstddef>
#include <new>
#include <optional>
#include <span>

#include "voxpipe/tree/mask.hpp"
#include "voxpipe/tree/ref.hpp"
#include "voxpipe/tree/value.hpp"

namespace voxpipe {

/// 8 x 8 x 8 cells, at least one of them set. Immutable; made by LeafBuilder.
///
/// The most frequent value (the smallest, in a tie) is stored once as common(). The voxels that
/// differ from it are the exceptions. Only the words in which they differ are stored for them, and
/// only once if they are all alike. So the form follows from the content, a solid's inside costs
/// nothing, and a leaf of two values is handled as masks.
class alignas(std::uint64_t) Leaf final : public Shared {
 public:
  static Ref<Leaf> uniform(const Mask& mask, const Value& value);
  /// Solid throughout.
  static Ref<Leaf> filled(const Value& value) { return uniform(kFullMask, value); }

  const Mask& mask() const { return mask_; }
  const Value& common() const { return common_; }
  const Mask& exceptions() const {
    return storedCount_ == 0 ? kEmptyMask : *reinterpret_cast<const Mask*>(this + 1);
  }

  /// How many values are stored for the exceptions: none, one for them all, or one for each.
  int storedCount() const { return storedCount_; }
  /// One bit for each word of Value that is stored.
  unsigned varyingWords() const { return varyingWords_; }
  /// For each varying word in turn, that word of every stored value in index order.
  std::span<const std::uint32_t> storedWords() const {
    if (storedCount_ == 0) return {};
    return {reinterpret_cast<const std::uint32_t*>(&exceptions() + 1),
            static_cast<std::size_t>(storedCount_ * std::popcount(varyingWords_))};
  }

  /// The value of the exception that is number `rank` in index order.
  Value exception(int rank) const {
    Value value;
    readException(rank, value.words);
    return value;
  }

  /// The value of a set cell.
  Value value(int index) const {
    return exceptions().test(index) ? exception(exceptions().rank(index)) : common_;
  }

  /// Calls `visit(int index, const Value&)` for each voxel, in index order.
  template <class Visit>
  void forEach(Visit&& visit) const {
    int rank = 0;
    mask_.forEach(
        [&](int index) { visit(index, exceptions().test(index) ? exception(rank++) : common_); });
  }

  /// The value, if the leaf is solid throughout with one value.
  std::optional<Value> asTile() const {
    return storedCount_ == 0 && mask_.isFull() ? std::optional(common_) : std::nullopt;
  }

  friend bool operator==(const Leaf& a, const Leaf& b);

  /// The exceptions follow the object in one allocation, so its size is not sizeof(Leaf).
  static void operator delete(Leaf* leaf, std::destroying_delete_t tag);

 private:
  friend class LeafBuilder;
  friend class LeafColumns;
  Leaf(const Mask& mask, const Value& common) : common_(common), mask_(mask) {}
  static Leaf* allocate(const Mask& mask, const Value& common, int storedCount,
                        unsigned varyingWords);

  void readException(int rank, Value::Words& words) const {
    words = common_.words;
    const std::uint32_t* stored = storedWords().data() + (storedCount_ == 1 ? 0 : rank);
    forEachBit(varyingWords_, [&](int word) {
      words[word] = *stored;
      stored += storedCount_;
    });
  }

  std::uint16_t storedCount_ = 0;
  std::uint8_t varyingWords_ = 0;
  Value common_;
  Mask mask_;
};

using LeafRef = Ref<Leaf>;

/// Collects voxels for a leaf; a later value for a cell replaces an earlier one. Cheap to make on
/// the stack. Fills of up to two values cost only work on masks.
class LeafBuilder {
 public:
  LeafBuilder() {}  // NOLINT(modernize-use-equals-default): must not clear values_.

  const Mask& mask() const { return mask_; }

  void fill(const Mask& cells, const Value& value);

  void set(int index, const Value& value) {
    mask_.set(index);
    listed_.set(index);
    values_[index] = value.words;
  }

  /// Takes the voxels of `source` that are in `cells`, moved by `by`; they must stay in the leaf.
  void copy(const Leaf& source, const Mask& cells, Coord by = {});

  /// The leaf, or null if no cell is set. Leaves the builder empty.
  LeafRef build();

 private:
  void list(const Mask& cells, const Value& value);
  Value mostFrequentValue() const;
  void makeFirst(const Value& value);
  LeafRef buildFromFills();
  LeafRef buildFromList();
  LeafRef pack(const Mask& exceptions, std::span<const Value::Words* const> values) const;

  // A voxel's value is in values_ if it is listed; else it is second_ or first_, as the masks say.
  Mask mask_;
  Mask listed_;
  Mask secondCells_;
  Value first_;
  Value second_;
  std::array<Value::Words, kSlotCount> values_;
};

}  // namespace voxpipe
