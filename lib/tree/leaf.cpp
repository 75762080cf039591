#include "voxpipe/tree/leaf.hpp"

#include <algorithm>
#include <new>

namespace voxpipe {
namespace {

std::uint32_t hashOf(const Value::Words& words) {
  const auto pairs = std::bit_cast<std::array<std::uint64_t, 3>>(words);
  const std::uint64_t mixed = pairs[0] ^ std::rotl(pairs[1], 19) ^ std::rotl(pairs[2], 41);
  return static_cast<std::uint32_t>(mixed * 0x9e3779b97f4a7c15 >> 54);
}

}  // namespace

Leaf* Leaf::allocate(const Mask& mask, const Value& common, int exceptions, unsigned words) {
  const std::size_t tail =
      exceptions == 0 ? 0
                      : sizeof(Mask) + sizeof(std::uint32_t) * exceptions * std::popcount(words);
  Leaf* leaf = new (::operator new(sizeof(Leaf) + tail)) Leaf(mask, common);
  leaf->exceptionCount_ = static_cast<std::uint16_t>(exceptions);
  leaf->varyingWords_ = static_cast<std::uint8_t>(words);
  return leaf;
}

LeafRef Leaf::uniform(const Mask& mask, const Value& value) {
  return mask.any() ? LeafRef(allocate(mask, value, 0, 0)) : LeafRef();
}

bool operator==(const Leaf& a, const Leaf& b) {
  return a.mask_ == b.mask_ && a.common_ == b.common_ && a.varyingWords_ == b.varyingWords_ &&
         a.exceptions() == b.exceptions() &&
         std::ranges::equal(a.exceptionWords(), b.exceptionWords());
}

void LeafBuilder::fill(const Mask& cells, const Value& value) {
  if (!(value == common_)) {
    const Mask staying = mask_ & ~listed_ & ~cells;
    if (staying.count() >= cells.count()) {
      cells.forEach([&](int index) { values_[index] = value.words; });
      mask_ |= cells;
      listed_ |= cells;
      return;
    }
    staying.forEach([&](int index) { values_[index] = common_.words; });
    listed_ |= staying;
    common_ = value;
  }
  mask_ |= cells;
  listed_ &= ~cells;
}

void LeafBuilder::copy(const Leaf& source, const Mask& cells, Coord by) {
  const Mask& exceptions = source.exceptions();
  const Mask plain = source.mask() & cells & ~exceptions;
  fill(by == Coord{} ? plain : shifted(plain, by), source.common());
  if (source.exceptionCount() == 0) return;

  const Mask taken = exceptions & cells;
  const int step = by.x + 8 * by.y + 64 * by.z;
  int before = 0;
  for (int z = 0; z < 8; ++z) {
    forEachBit(taken.words[z], [&](int bit) {
      const int rank = before + std::popcount(exceptions.words[z] & ~(~std::uint64_t{0} << bit));
      values_[64 * z + bit + step] = source.exception(rank).words;
    });
    before += std::popcount(exceptions.words[z]);
  }
  const Mask arrived = shifted(taken, by);
  mask_ |= arrived;
  listed_ |= arrived;
}

Value LeafBuilder::mostFrequentValue() const {
  // Open addressing; an entry is 1 + the first cell that has the value.
  std::array<std::uint16_t, 2 * kSlotCount> table{};
  std::array<std::uint16_t, kSlotCount> counts;
  Value best = common_;
  int bestCount = (mask_ & ~listed_).count();
  listed_.forEach([&](int index) {
    const Value value{values_[index]};
    std::uint32_t entry = hashOf(value.words);
    while (table[entry] != 0 && !(Value{values_[table[entry] - 1]} == value)) {
      entry = (entry + 1) % table.size();
    }
    if (table[entry] == 0) {
      table[entry] = static_cast<std::uint16_t>(index + 1);
      counts[index] = 0;
    }
    const int count = ++counts[table[entry] - 1];
    if (count > bestCount || (count == bestCount && value.words < best.words)) {
      best = value;
      bestCount = count;
    }
  });
  return best;
}

/// Afterwards exactly the voxels that differ from `value` are listed.
void LeafBuilder::makeCommon(const Value& value) {
  Mask differing;
  if (!(value == common_)) {
    differing = mask_ & ~listed_;
    differing.forEach([&](int index) { values_[index] = common_.words; });
  }
  for (int z = 0; z < 8; ++z) {
    std::uint64_t word = differing.words[z];
    forEachBit(listed_.words[z], [&](int bit) {
      word |= std::uint64_t{!(Value{values_[64 * z + bit]} == value)} << bit;
    });
    listed_.words[z] = word;
  }
  common_ = value;
}

LeafRef LeafBuilder::pack() {
  std::array<std::uint16_t, kSlotCount> cells;
  int count = 0;
  Value::Words difference{};
  listed_.forEach([&](int index) {
    cells[count++] = static_cast<std::uint16_t>(index);
    for (int word = 0; word < Value::kWordCount; ++word) {
      difference[word] |= values_[index][word] ^ common_.words[word];
    }
  });
  if (count == 0) return Leaf::uniform(mask_, common_);

  unsigned varying = 0;
  for (int word = 0; word < Value::kWordCount; ++word) {
    if (difference[word] != 0) varying |= 1U << word;
  }
  Leaf* leaf = Leaf::allocate(mask_, common_, count, varying);
  auto* stored = reinterpret_cast<std::uint32_t*>(new (leaf + 1) Mask(listed_) + 1);
  forEachBit(varying, [&](int word) {
    for (int i = 0; i < count; ++i) *stored++ = values_[cells[i]][word];
  });
  return LeafRef(leaf);
}

LeafRef LeafBuilder::build() {
  LeafRef leaf;
  if (listed_.none()) {
    leaf = Leaf::uniform(mask_, common_);
  } else {
    makeCommon(common_);
    if (2 * listed_.count() >= mask_.count()) {
      const Value best = mostFrequentValue();
      if (!(best == common_)) makeCommon(best);
    }
    leaf = pack();
  }
  mask_ = listed_ = {};
  return leaf;
}

}  // namespace voxpipe
