#include "voxpipe/tree/leaf_columns.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"

namespace voxpipe {

Value LeafColumns::valueAt(int rank, Value base) const {
  forEachBit(words_, [&](int word) { base.words[word] = columns_[word][rank]; });
  return base;
}

void LeafColumns::unlist(const Value& value) {
  const int count = count_;
  Column differences;
  std::fill_n(differences.begin(), count, 0);
  forEachBit(words_, [&](int word) {
    for (int i = 0; i < count; ++i) differences[i] |= columns_[word][i] ^ value.words[word];
  });
  int equal = 0;
  for (int i = 0; i < count; ++i) equal += differences[i] == 0 ? 1 : 0;
  if (equal == 0) return;

  count_ -= equal;
  forEachBit(words_, [&](int word) {
    Column& column = columns_[word];
    for (int i = 0, kept = 0; i < count; kept += differences[i++] != 0 ? 1 : 0) {
      column[kept] = column[i];
    }
  });
  const std::uint32_t* difference = differences.data();
  for (std::uint64_t& bits : listed_.words) {
    std::uint64_t kept = 0;
    for (; bits != 0; bits &= bits - 1) {
      kept |= bits & (0 - bits) & (0 - std::uint64_t{*difference++ != 0});
    }
    bits = kept;
  }
}

Value LeafColumns::mostFrequent(const Value& rest, int restCount) const {
  const int count = count_;
  Column hashes;
  std::fill_n(hashes.begin(), count, 0);
  forEachBit(words_, [&](int word) {
    for (int i = 0; i < count; ++i) {
      hashes[i] = (std::rotl(hashes[i], 13) ^ columns_[word][i]) * 0x9e3779b1;
    }
  });
  if (std::has_single_bit(words_)) {
    for (const int guess : {count / 2, 0, count - 1}) {
      int same = 0;
      for (int i = 0; i < count; ++i) same += hashes[i] == hashes[guess] ? 1 : 0;
      if (same > std::max(count - same, restCount)) return valueAt(guess, rest);
    }
  }
  const auto compare = [&](int a, int b) {
    for (unsigned left = words_; left != 0; left &= left - 1) {
      const Column& column = columns_[std::countr_zero(left)];
      if (column[a] != column[b]) return column[a] < column[b] ? -1 : 1;
    }
    return 0;
  };

  // Equal values share a bucket, so the fullest bucket bounds the count of any.
  constexpr int kBits = 10;
  std::array<std::uint16_t, 1 << kBits> buckets{};
  int fullest = 0;
  for (int i = 0; i < count; ++i) {
    fullest = std::max<int>(fullest, ++buckets[hashes[i] >> (32 - kBits)]);
  }
  if (fullest < restCount) return rest;

  int best = -1;
  int bestCount = std::max(restCount, 1);
  for (int i = 0; i < count; ++i) {
    std::uint16_t& left = buckets[hashes[i] >> (32 - kBits)];
    if (left < bestCount) continue;
    int same = 1;
    if (left > 1) {
      for (int k = i + 1; k < count; ++k) same += hashes[k] == hashes[i] ? 1 : 0;
    }
    if (same > 1 && std::popcount(words_) > 1) {
      same = 1;
      for (int k = i + 1; k < count; ++k) {
        same += hashes[k] == hashes[i] && compare(i, k) == 0 ? 1 : 0;
      }
    }
    // The later voxels of one value count fewer, and so cannot win.
    --left;
    if (same < bestCount || (same == bestCount && best >= 0 && compare(i, best) >= 0)) continue;
    best = i;
    bestCount = same;
  }
  if (best < 0) return rest;
  const Value value = valueAt(best, rest);
  return bestCount > restCount || value.words < rest.words ? value : rest;
}

void LeafColumns::listAll(const Mask& mask, const Value& rest) {
  if (listed_ == mask) return;
  forEachBit(words_, [&](int word) {
    Column listed;
    std::copy_n(columns_[word].begin(), count_, listed.begin());
    listed[count_] = 0;
    const std::uint32_t* from = listed.data();
    std::uint32_t* to = columns_[word].data();
    mask.forEach([&](int index) {
      const std::uint32_t isListed = listed_.test(index) ? 1 : 0;
      *to++ = rest.words[word] ^ ((rest.words[word] ^ *from) & (0 - isListed));
      from += isListed;
    });
  });
  listed_ = mask;
  count_ = mask.count();
}

LeafRef LeafColumns::pack(const Mask& mask, const Value& common) const {
  if (count_ == 0) return Leaf::uniform(mask, common);
  unsigned varying = 0;
  bool areAlike = true;
  forEachBit(words_, [&](int word) {
    const Column& column = columns_[word];
    std::uint32_t difference = 0;
    for (int i = 0; i < count_; ++i) difference |= column[i] ^ column[0];
    areAlike &= difference == 0;
    if (difference != 0 || column[0] != common.words[word]) varying |= 1U << word;
  });
  VOXPIPE_ASSERT(count_ == listed_.count());
  VOXPIPE_ASSERT(!areAlike || 2 * count_ <= mask.count());
  const int storedCount = areAlike ? 1 : count_;
  Leaf* leaf = Leaf::allocate(mask, common, storedCount, varying);
  auto* stored = reinterpret_cast<std::uint32_t*>(new (leaf + 1) Mask(listed_) + 1);
  forEachBit(varying,
             [&](int word) { stored = std::copy_n(columns_[word].begin(), storedCount, stored); });
  return LeafRef::adoptNew(leaf);
}

LeafRef LeafColumns::build(const Mask& mask, const Value& rest, const Mask& listed,
                           unsigned words) {
  VOXPIPE_ASSERT((listed & ~mask).none());
  VOXPIPE_ASSERT(words < 1U << Value::kWordCount);
  listed_ = listed;
  count_ = listed.count();
  words_ = words;
  unlist(rest);
  const int restCount = mask.count() - count_;
  const Value common = restCount > count_ ? rest : mostFrequent(rest, restCount);
  if (common != rest) {
    listAll(mask, rest);
    unlist(common);
  }
  return pack(mask, common);
}

}  // namespace voxpipe
