#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "voxpipe/tree/mask.hpp"
#include "voxpipe/tree/ref.hpp"
#include "voxpipe/tree/value.hpp"

namespace voxpipe {

/// 8 x 8 x 8 cells, at least one of them set. Immutable; made by LeafBuilder.
///
/// The most frequent value (the smallest, in a tie) is stored once as common(). The voxels that
/// differ from it are the exceptions, and only the words in which some exception differs are
/// stored for them. So the form follows from the content, and a solid's inside costs nothing.
class alignas(std::uint64_t) Leaf final : public Shared {
 public:
  static Ref<Leaf> uniform(const Mask& mask, const Value& value);
  /// Solid throughout.
  static Ref<Leaf> filled(const Value& value) { return uniform(kFullMask, value); }

  const Mask& mask() const { return mask_; }
  const Value& common() const { return common_; }
  int exceptionCount() const { return exceptionCount_; }
  const Mask& exceptions() const {
    return exceptionCount_ == 0 ? kEmptyMask : *reinterpret_cast<const Mask*>(this + 1);
  }
  /// One bit for each word of Value that is stored for the exceptions.
  unsigned varyingWords() const { return varyingWords_; }
  /// For each varying word in turn, that word of every exception in index order.
  std::span<const std::uint32_t> exceptionWords() const {
    if (exceptionCount_ == 0) return {};
    return {reinterpret_cast<const std::uint32_t*>(&exceptions() + 1),
            static_cast<std::size_t>(exceptionCount_ * std::popcount(varyingWords_))};
  }

  /// The value of the exception that is number `rank` in index order.
  Value exception(int rank) const {
    Value value = common_;
    const std::uint32_t* stored = exceptionWords().data() + rank;
    for (int word = 0; word < Value::kWordCount; ++word) {
      if ((varyingWords_ >> word & 1) == 0) continue;
      value.words[word] = *stored;
      stored += exceptionCount_;
    }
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
    return exceptionCount_ == 0 && mask_.isFull() ? std::optional(common_) : std::nullopt;
  }

  friend bool operator==(const Leaf& a, const Leaf& b);

  /// The exceptions follow the object in one allocation, so its size is not sizeof(Leaf).
  static void operator delete(void* memory) { ::operator delete(memory); }

 private:
  friend class LeafBuilder;
  Leaf(const Mask& mask, const Value& common) : common_(common), mask_(mask) {}
  static Leaf* allocate(const Mask& mask, const Value& common, int exceptions, unsigned words);

  std::uint16_t exceptionCount_ = 0;
  std::uint8_t varyingWords_ = 0;
  Value common_;
  Mask mask_;
};

using LeafRef = Ref<Leaf>;

/// Collects voxels for a leaf; a later value for a cell replaces an earlier one. Cheap to make on
/// the stack. Time follows the exceptions, not the voxels, when the largest fill comes first.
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
  Value mostFrequentValue() const;
  void makeCommon(const Value& value);
  LeafRef pack();

  Mask mask_;
  Mask listed_;  // The voxels whose value is in values_; the rest have common_.
  Value common_;
  std::array<Value::Words, kSlotCount> values_;
};

}  // namespace voxpipe
