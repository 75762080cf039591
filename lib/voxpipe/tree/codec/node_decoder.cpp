#include <cmath>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/codec/nodes.hpp"
#include "voxpipe/tree/codec/sections.hpp"

namespace voxpipe::codec {

NodeDecoder::NodeDecoder(std::string_view payload, const TreeInfo& info, std::string_view where)
    : where_(where), words_(info.channels.words()), materialCount_(info.materials.size()) {
  sections_ = splitSections<kSectionCount>(payload, [&](const char* cause) { fail(cause); });
}

void NodeDecoder::fail(std::string_view cause) const {
  throw Error(fmt::format("{}: damaged frame: {}", where_, cause));
}

std::string_view NodeDecoder::take(int section, std::size_t count) {
  if (count > sections_[section].size()) fail("a section is too short");
  const std::string_view bytes = sections_[section].substr(0, count);
  sections_[section].remove_prefix(count);
  return bytes;
}

BranchHead NodeDecoder::readHead() {
  const auto [children, tiles] = fromBytes<std::array<Mask, 2>>(take(kSlotMasks, 2 * sizeof(Mask)));
  if ((children | tiles).none()) fail("a node is empty");
  if ((children & tiles).any()) fail("a slot is both a child and a tile");
  return {tiles.any() ? readValues(tiles) : LeafRef(), children};
}

BrickRef NodeDecoder::readBrick() {
  BranchHead head = readHead();
  std::vector<LeafRef> leaves(static_cast<std::size_t>(head.childMask.count()));
  for (LeafRef& leaf : leaves) {
    const auto mask = fromBytes<Mask>(take(kLeafMasks, sizeof(Mask)));
    if (mask.none()) fail("a leaf is empty");
    leaf = readValues(mask);
    if (leaf->asTile()) fail("a leaf is stored in place of a tile");
  }
  BrickRef brick(new Brick(std::move(head.tiles), head.childMask, std::move(leaves)));
  if (brick->asTile()) fail("a brick is stored in place of a tile");
  return brick;
}

LeafRef NodeDecoder::readValues(const Mask& mask) {
  if (words_ == 0) return Leaf::uniform(mask, common_);
  const unsigned head = fromBytes<std::uint8_t>(take(kLeafHeads, 1));
  const unsigned varying = head & ~(kOneException | kNewCommon);
  if ((varying & ~words_) != 0) fail("a leaf has a channel that the tree lacks");
  if ((head & kNewCommon) != 0) {
    forEachBit(words_, [&](int word) {
      common_.words[word] = fromBytes<std::uint32_t>(take(kLeafHeads, 4));
      checkWord(word, common_.words[word]);
    });
  }
  if (varying == 0) return Leaf::uniform(mask, common_);

  const auto cells = fromBytes<Mask>(take(kExceptionMasks, sizeof(Mask)));
  if ((cells & ~mask).any()) fail("an empty cell has a value");
  const bool areAlike = (head & kOneException) != 0;
  const auto count = static_cast<std::size_t>(areAlike ? 1 : cells.count());
  forEachBit(varying, [&](int word) { readWords(word, std::span(columns_[word]).first(count)); });
  if (!areAlike) return columns_.build(mask, common_, cells, varying);

  Value exception = common_;
  forEachBit(varying, [&](int word) { exception.words[word] = columns_[word][0]; });
  LeafBuilder builder;
  builder.fill(mask, common_);
  builder.fill(cells, exception);
  return builder.build();
}

void NodeDecoder::readWords(int word, std::span<std::uint32_t> values) {
  const std::string_view changes = take(kChangeBits, (values.size() + 7) / 8);
  const std::string_view planes = sections_[kFirstDeltas + word];
  const std::size_t deltaCount = planes.size() / 4;
  std::size_t& next = deltasRead_[word];
  std::uint32_t current = previous_[word];
  for (std::size_t i = 0; i < values.size(); ++i) {
    if ((changes[i / 8] >> i % 8 & 1) != 0) {
      if (next == deltaCount) fail("a section is too short");
      for (std::size_t byte = 0; byte < 4; ++byte) {
        current += std::uint32_t{static_cast<std::uint8_t>(planes[byte * deltaCount + next])}
                   << 8 * byte;
      }
      ++next;
      checkWord(word, current);
    }
    values[i] = current;
  }
  previous_[word] = current;
}

void NodeDecoder::checkWord(int word, std::uint32_t value) const {
  if (word == Value::kMaterialWord && value >= materialCount_) fail("a material is not listed");
  if ((word == Value::kUWord || word == Value::kVWord) &&
      !std::isfinite(std::bit_cast<float>(value))) {
    fail("a UV is not finite");
  }
  if (word == Value::kNormalWord || word == Value::kVertexWord) {
    const auto isLowest = [&](int axis) { return (value >> 10 * axis & 0x3ff) == 0x200; };
    if (value >> 30 != 0 || isLowest(0) || isLowest(1) || isLowest(2)) {
      fail("a normal or vertex is out of range");
    }
  }
}

void NodeDecoder::finish() const {
  for (int section = 0; section < kSectionCount; ++section) {
    const std::size_t used = section < kFirstDeltas ? 0 : 4 * deltasRead_[section - kFirstDeltas];
    if (sections_[section].size() != used) fail("a section is too long");
  }
}

}  // namespace voxpipe::codec
