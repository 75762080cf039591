#pragma once

#include <array>
#include <string>
#include <vector>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/leaf_columns.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe::codec {

/// Nodes are taken apart into sections of like data, which compress far better than a mixture.
enum Section {
  kSlotMasks,
  kLeafMasks,
  kLeafHeads,
  kExceptionMasks,
  kChangeBits,
  kFirstDeltas,  // One section for each word of a Value.
  kSectionCount = kFirstDeltas + static_cast<int>(Value::kWordCount),
};

// In a leaf's head, beside its varying words.
inline constexpr unsigned kOneException = 0x40;  // All exceptions have one value.
inline constexpr unsigned kNewCommon = 0x80;     // The common value is not the previous leaf's.

/// What a branch holds, short of its children.
struct BranchHead {
  LeafRef tiles;
  Mask childMask;
};

/// Turns nodes into the payload of one frame.
class NodeEncoder {
 public:
  /// Starts a payload, keeping the memory of the last.
  void reset(ChannelSet channels);

  void addHead(const LeafRef& tiles, const Mask& childMask);
  void addBrick(const Brick& brick);

  /// The payload in parts, valid until the next call.
  std::vector<std::string_view> finish();

 private:
  void addValues(const Leaf& leaf);
  void addWords(int word, std::span<const std::uint32_t> values);

  unsigned words_ = 0;
  Value common_;
  Value::Words previous_{};
  std::array<std::uint32_t, kSectionCount> sizes_{};
  std::array<std::string, kSectionCount> sections_;
  std::array<std::vector<std::uint32_t>, Value::kWordCount> deltas_;
};

/// Undoes NodeEncoder. Trusts nothing: any payload gives valid nodes or an Error.
class NodeDecoder {
 public:
  /// `where` names the frame in errors. It and `payload` must outlive the decoder.
  NodeDecoder(std::string_view payload, const TreeInfo& info, std::string_view where);

  BranchHead readHead();
  BrickRef readBrick();
  /// Checks that nothing is left over.
  void finish() const;

 private:
  std::string_view take(int section, std::size_t count);
  LeafRef readValues(const Mask& mask);
  void readWords(int word, std::span<std::uint32_t> values);
  void checkWord(int word, std::uint32_t value) const;
  [[noreturn]] void fail(std::string_view cause) const;

  std::string_view where_;
  unsigned words_;
  std::size_t materialCount_;
  Value common_;
  Value::Words previous_{};
  std::array<std::string_view, kSectionCount> sections_;
  std::array<std::size_t, Value::kWordCount> deltasRead_{};
  LeafColumns columns_;
};

}  // namespace voxpipe::codec
