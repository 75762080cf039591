#include "voxpipe/core/assert.hpp"
#include "voxpipe/tree/codec/nodes.hpp"

namespace voxpipe::codec {

void NodeEncoder::reset(ChannelSet channels) {
  words_ = channels.words();
  common_ = {};
  previous_ = {};
  for (std::string& section : sections_) section.clear();
  for (auto& deltas : deltas_) deltas.clear();
}

void NodeEncoder::addHead(const LeafRef& tiles, const Mask& childMask) {
  // The decoder refuses what these assertions rule out, so the file could not be read back.
  VOXPIPE_ASSERT(tiles || childMask.any());
  VOXPIPE_ASSERT(!tiles || (tiles->mask() & childMask).none());
  appendBinary(sections_[kSlotMasks], childMask, tiles ? tiles->mask() : kEmptyMask);
  if (tiles) addValues(*tiles);
}

void NodeEncoder::addBrick(const Brick& brick) {
  VOXPIPE_ASSERT(!brick.asTile());
  VOXPIPE_ASSERT(std::ssize(brick.children()) == brick.childMask().count());
  addHead(brick.tiles(), brick.childMask());
  for (const LeafRef& leaf : brick.children()) {
    VOXPIPE_ASSERT(leaf && !leaf->asTile());
    appendBinary(sections_[kLeafMasks], leaf->mask());
    addValues(*leaf);
  }
}

void NodeEncoder::addValues(const Leaf& leaf) {
  if (words_ == 0) return;
  VOXPIPE_ASSERT((leaf.varyingWords() & ~words_) == 0);
  std::string& heads = sections_[kLeafHeads];
  const bool isNew = !(leaf.common() == common_);
  heads += static_cast<char>(leaf.varyingWords() | (leaf.storedCount() == 1 ? kOneException : 0) |
                             (isNew ? kNewCommon : 0));
  if (isNew) {
    common_ = leaf.common();
    forEachBit(words_, [&](int word) { appendBinary(heads, common_.words[word]); });
  }
  if (leaf.storedCount() == 0) return;

  appendBinary(sections_[kExceptionMasks], leaf.exceptions());
  const auto count = static_cast<std::size_t>(leaf.storedCount());
  std::span<const std::uint32_t> rest = leaf.storedWords();
  forEachBit(leaf.varyingWords(), [&](int word) {
    addWords(word, rest.first(count));
    rest = rest.subspan(count);
  });
}

void NodeEncoder::addWords(int word, std::span<const std::uint32_t> values) {
  Mask changes;
  std::array<std::uint32_t, kSlotCount> deltas;
  std::size_t changeCount = 0;
  std::uint32_t previous = previous_[word];
  for (std::size_t first = 0; first < values.size(); first += 64) {
    std::uint64_t bits = 0;
    for (std::size_t i = first; i < std::min(first + 64, values.size()); ++i) {
      const std::uint64_t changed = values[i] != previous ? 1 : 0;
      deltas[changeCount] = values[i] - previous;
      changeCount += changed;
      bits |= changed << (i - first);
      previous = values[i];
    }
    changes.words[first / 64] = bits;
  }
  previous_[word] = previous;
  sections_[kChangeBits] += bytesOf(changes).substr(0, (values.size() + 7) / 8);
  deltas_[word].insert(deltas_[word].end(), deltas.data(), deltas.data() + changeCount);
}

std::vector<std::string_view> NodeEncoder::finish() {
  // All lowest bytes, then all second bytes, and so on: neighbouring values differ by little.
  for (int word = 0; word < Value::kWordCount; ++word) {
    const std::vector<std::uint32_t>& deltas = deltas_[word];
    std::string& section = sections_[kFirstDeltas + word];
    section.resize(4 * deltas.size());
    char* out = section.data();
    for (int shift = 0; shift < 32; shift += 8) {
      for (const std::uint32_t delta : deltas) *out++ = static_cast<char>(delta >> shift);
    }
  }
  std::vector<std::string_view> parts{bytesOf(sizes_)};
  for (int section = 0; section < kSectionCount; ++section) {
    sizes_[section] = static_cast<std::uint32_t>(sections_[section].size());
    parts.emplace_back(sections_[section]);
  }
  return parts;
}

}  // namespace voxpipe::codec
