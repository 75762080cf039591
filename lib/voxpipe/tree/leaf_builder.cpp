#include "voxpipe/core/assert.hpp"
#include "voxpipe/tree/leaf.hpp"

namespace voxpipe {
namespace {

std::uint32_t hashOf(const Value::Words& words) {
  const auto pairs = std::bit_cast<std::array<std::uint64_t, 3>>(words);
  const std::uint64_t mixed = pairs[0] ^ std::rotl(pairs[1], 19) ^ std::rotl(pairs[2], 41);
  return static_cast<std::uint32_t>(mixed * 0x9e3779b97f4a7c15 >> 54);
}

/// Whether a value with this many voxels takes the place of the common one.
bool outranks(int count, const Value& value, int commonCount, const Value& common) {
  return count > commonCount || (count == commonCount && value.words < common.words);
}

}  // namespace

void LeafBuilder::list(const Mask& cells, const Value& value) {
  cells.forEach([&](int index) { values_[index] = value.words; });
  listed_ |= cells;
}

void LeafBuilder::fill(const Mask& cells, const Value& value) {
  if (cells.none()) return;
  const Mask firstCells = mask_ & ~listed_ & ~secondCells_ & ~cells;
  secondCells_ &= ~listed_ & ~cells;
  listed_ &= ~cells;
  mask_ |= cells;
  if (value == first_) return;
  if (value == second_ || (secondCells_.none() && firstCells.any())) {
    second_ = value;
    secondCells_ |= cells;
  } else if (firstCells.count() < cells.count()) {
    list(firstCells, first_);
    first_ = value;
  } else {
    list(cells, value);
  }
}

void LeafBuilder::copy(const Leaf& source, const Mask& cells, Coord by) {
  const auto moved = [&](const Mask& mask) { return by == Coord{} ? mask : shifted(mask, by); };
  const Mask& exceptions = source.exceptions();
  fill(moved(source.mask() & cells & ~exceptions), source.common());
  if (source.storedCount() == 0) return;
  const Mask taken = exceptions & cells;
  if (source.storedCount() == 1) return fill(moved(taken), source.exception(0));

  // A voxel that left the leaf would be written outside values_, or into another row.
  VOXPIPE_ASSERT(by == Coord{} || moved(taken).count() == taken.count());
  const int step = by.x + 8 * by.y + 64 * by.z;
  int before = 0;
  for (int z = 0; z < 8; ++z) {
    forEachBit(taken.words[z], [&](int bit) {
      const int rank = before + std::popcount(exceptions.words[z] & ~(~std::uint64_t{0} << bit));
      source.readException(rank, values_[64 * z + bit + step]);
    });
    before += std::popcount(exceptions.words[z]);
  }
  const Mask arrived = moved(taken);
  mask_ |= arrived;
  listed_ |= arrived;
}

Value LeafBuilder::mostFrequentValue() const {
  // Open addressing; an entry is 1 + the first cell that has the value.
  std::array<std::uint16_t, 2 * kSlotCount> table{};
  std::array<std::uint16_t, kSlotCount> counts;
  Value best = first_;
  int bestCount = (mask_ & ~listed_).count();
  listed_.forEach([&](int index) {
    const Value value{values_[index]};
    std::uint32_t entry = hashOf(value.words);
    while (table[entry] != 0 && Value{values_[table[entry] - 1]} != value) {
      entry = (entry + 1) % table.size();
    }
    if (table[entry] == 0) {
      table[entry] = static_cast<std::uint16_t>(index + 1);
      counts[index] = 0;
    }
    if (const int count = ++counts[table[entry] - 1]; outranks(count, value, bestCount, best)) {
      best = value;
      bestCount = count;
    }
  });
  return best;
}

/// Afterwards exactly the voxels that differ from `value` are listed.
void LeafBuilder::makeFirst(const Value& value) {
  if (value != first_) list(mask_ & ~listed_, first_);
  for (int z = 0; z < 8; ++z) {
    std::uint64_t differing = 0;
    forEachBit(listed_.words[z], [&](int bit) {
      differing |= std::uint64_t{Value{values_[64 * z + bit]} != value} << bit;
    });
    listed_.words[z] = differing;
  }
  first_ = value;
}

LeafRef LeafBuilder::pack(const Mask& exceptions,
                          std::span<const Value::Words* const> values) const {
  VOXPIPE_ASSERT((exceptions & ~mask_).none());
  VOXPIPE_ASSERT(values.size() == 1 || std::ssize(values) == exceptions.count());
  unsigned varying = 0;
  bool areAlike = true;
  for (int word = 0; word < Value::kWordCount; ++word) {
    std::uint32_t difference = 0;
    for (const Value::Words* words : values) difference |= (*words)[word] ^ (*values[0])[word];
    areAlike &= difference == 0;
    if (difference != 0 || (*values[0])[word] != first_.words[word]) varying |= 1U << word;
  }
  if (areAlike) values = values.first(1);
  // In a canonical leaf, the common value is the most frequent one, and the smaller in a tie.
  VOXPIPE_ASSERT(!areAlike || outranks(mask_.count() - exceptions.count(), first_,
                                       exceptions.count(), Value{*values[0]}));

  Leaf* leaf = Leaf::allocate(mask_, first_, static_cast<int>(values.size()), varying);
  auto* stored = reinterpret_cast<std::uint32_t*>(new (leaf + 1) Mask(exceptions) + 1);
  forEachBit(varying, [&](int word) {
    for (const Value::Words* words : values) *stored++ = (*words)[word];
  });
  return LeafRef::adoptNew(leaf);
}

LeafRef LeafBuilder::buildFromFills() {
  if (secondCells_.none()) return Leaf::uniform(mask_, first_);
  const int secondCount = secondCells_.count();
  if (outranks(secondCount, second_, mask_.count() - secondCount, first_)) {
    std::swap(first_, second_);
    secondCells_ = mask_ & ~secondCells_;
  }
  return secondCells_.none() ? Leaf::uniform(mask_, first_)
                             : pack(secondCells_, {{&second_.words}});
}

LeafRef LeafBuilder::buildFromList() {
  secondCells_ &= ~listed_;
  if (const Mask firstCells = mask_ & ~listed_ & ~secondCells_;
      secondCells_.count() > firstCells.count()) {
    list(firstCells, std::exchange(first_, second_));
  } else {
    list(secondCells_, second_);
  }
  makeFirst(first_);
  if (2 * listed_.count() >= mask_.count()) {
    if (const Value best = mostFrequentValue(); best != first_) makeFirst(best);
  }

  std::array<const Value::Words*, kSlotCount> values;
  std::size_t count = 0;
  listed_.forEach([&](int index) { values[count++] = &values_[index]; });
  return count == 0 ? Leaf::uniform(mask_, first_) : pack(listed_, {values.data(), count});
}

LeafRef LeafBuilder::build() {
  LeafRef leaf = listed_.none() ? buildFromFills() : buildFromList();
  mask_ = listed_ = secondCells_ = {};
  return leaf;
}

}  // namespace voxpipe
