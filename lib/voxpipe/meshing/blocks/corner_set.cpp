#include "voxpipe/meshing/blocks/corner_set.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kQuadsPerTask = 1 << 13;

}  // namespace

Mask& CornerSet::Blocks::at(Coord key) {
  std::uint32_t& entry = entries[entryOf(key)];
  if (entry != kNoVertex) return masks[entry];
  entry = static_cast<std::uint32_t>(keys.size());
  keys.push_back(key);
  if (4 * keys.size() > entries.size()) {
    entries.assign(2 * entries.size(), kNoVertex);
    for (std::uint32_t i = 0; i < keys.size(); ++i) entries[entryOf(keys[i])] = i;
  }
  return masks.emplace_back();
}

void CornerSet::add(std::span<const Quad> quads) {
  std::vector<Blocks> parts((quads.size() + kQuadsPerTask - 1) / kQuadsPerTask);
  parallelForRanges(quads.size(), kQuadsPerTask, [&](std::size_t begin, std::size_t end) {
    Blocks& part = parts[begin / kQuadsPerTask];
    Mask* mask = nullptr;
    Coord last;
    for (const Quad& quad : quads.subspan(begin, end - begin)) {
      for (const Coord point : quad.cornerPoints()) {
        if (const Coord key = point >> kLeafShift; mask == nullptr || key != last) {
          mask = &part.at(last = key);
        }
        mask->set(slotIndex(point));
      }
    }
  });
  for (Blocks& held : parts) {
    const Blocks part = std::move(held);
    for (std::size_t i = 0; i < part.keys.size(); ++i) blocks_.at(part.keys[i]) |= part.masks[i];
  }
}

CornerSet::CornerSet(std::span<const Quad> quads) {
  const std::size_t batch = batchOf(2 * kQuadsPerTask);
  for (std::size_t first = 0; first < quads.size(); first += batch) {
    add(quads.subspan(first, std::min(batch, quads.size() - first)));
  }
  wordStarts_.resize(blocks_.masks.size());
  for (std::size_t i = 0; i < wordStarts_.size(); ++i) {
    for (int z = 0; z < 8; ++z) {
      wordStarts_[i][z] = std::exchange(size_, size_ + std::popcount(blocks_.masks[i].words[z]));
    }
  }
}

}  // namespace voxpipe
