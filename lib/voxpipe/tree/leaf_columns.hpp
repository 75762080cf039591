#pragma once

#include "voxpipe/tree/leaf.hpp"

namespace voxpipe {

/// Makes a leaf from values that come word by word, without taking each whole as LeafBuilder does.
class LeafColumns {
 public:
  using Column = std::array<std::uint32_t, kSlotCount>;

  /// Room for that word of the listed voxels, in index order.
  Column& operator[](int word) { return columns_[word]; }

  /// The voxels of `mask` have `rest`; but those of them in `listed` take `words`, one bit for
  /// each, from the columns. Spoils the columns.
  LeafRef build(const Mask& mask, const Value& rest, const Mask& listed, unsigned words);

 private:
  Value valueAt(int rank, Value base) const;
  /// Drops the listed voxels that have `value`.
  void unlist(const Value& value);
  Value mostFrequent(const Value& rest, int restCount) const;
  void listAll(const Mask& mask, const Value& rest);
  LeafRef pack(const Mask& mask, const Value& common) const;

  std::array<Column, Value::kWordCount> columns_;
  Mask listed_;
  int count_ = 0;
  unsigned words_ = 0;
};

}  // namespace voxpipe
