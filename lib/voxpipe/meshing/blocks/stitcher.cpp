#include "voxpipe/meshing/blocks/stitcher.hpp"

#include <algorithm>
#include <bit>

namespace voxpipe {
namespace {

enum class Along { kU, kV };

/// The side at which a quad starts or ends, as a quad of no length.
template <Along Axis>
Quad sideOf(Quad quad, bool isEnd) {
  std::int32_t& length = Axis == Along::kU ? quad.width : quad.height;
  if (isEnd) quad.cell = Axis == Along::kU ? quad.cellAt(length, 0) : quad.cellAt(0, length);
  length = 0;
  return quad;
}

std::size_t hashOf(const Quad& side) {
  std::uint64_t hash = 0;
  for (const std::int32_t part : {side.cell.x, side.cell.y, side.cell.z, side.direction}) {
    hash = (hash + static_cast<std::uint32_t>(part)) * 0x9e3779b97f4a7c15;
  }
  return hash >> 36;
}

bool operator==(const Quad& a, const Quad& b) {
  return a.cell == b.cell && a.direction == b.direction && a.width == b.width &&
         a.height == b.height && a.look == b.look;
}

/// Joins each quad to the one that starts with the very side that it ends with.
template <Along Axis>
void join(std::vector<Quad>& quads) {
  const auto isOnBrickSide = [](const Quad& side) {
    return (side.cell[Axis == Along::kU ? uAxisOf(side.direction) : vAxisOf(side.direction)] &
            63) == 0;
  };
  const auto lengthOf = [](Quad& quad) -> std::int32_t& {
    return Axis == Along::kU ? quad.width : quad.height;
  };
  constexpr std::uint32_t kFree = UINT32_MAX;
  std::vector<std::uint32_t> byStart(std::bit_ceil(2 * quads.size()), kFree);
  const auto entryFor = [&](const Quad& side) -> std::uint32_t& {
    for (std::size_t entry = hashOf(side);; ++entry) {
      std::uint32_t& index = byStart[entry & (byStart.size() - 1)];
      if (index == kFree || sideOf<Axis>(quads[index], false) == side) return index;
    }
  };
  for (std::uint32_t i = 0; i < quads.size(); ++i) {
    if (isOnBrickSide(quads[i])) entryFor(sideOf<Axis>(quads[i], false)) = i;
  }
  for (Quad& quad : quads) {
    while (lengthOf(quad) != 0) {
      const Quad end = sideOf<Axis>(quad, true);
      const std::uint32_t next = isOnBrickSide(end) ? entryFor(end) : kFree;
      if (next == kFree) break;
      lengthOf(quad) += std::exchange(lengthOf(quads[next]), 0);
    }
  }
  std::erase_if(quads, [](const Quad& quad) { return quad.width == 0 || quad.height == 0; });
}

}  // namespace

std::vector<Quad> Stitcher::add(Coord key, std::vector<Quad> quads) {
  std::vector<Quad>& waiting = waiting_[key].alongU;
  quads.insert(quads.end(), waiting.begin(), waiting.end());
  waiting = std::move(quads);
  return settleUpTo(key);
}

std::vector<Quad> Stitcher::finish() { return settleUpTo(std::nullopt); }

std::vector<Quad> Stitcher::settleUpTo(std::optional<Coord> last) {
  std::vector<Quad> complete;
  deferred_.clear();
  while (!waiting_.empty() && (!last || waiting_.begin()->first <= *last)) {
    const auto entry = waiting_.extract(waiting_.begin());
    auto& [alongU, alongV] = entry.mapped();
    join<Along::kU>(alongU);
    for (const Quad& quad : alongU) {
      const Coord next = quad.cellAt(quad.width, 0) >> kRegionShift;
      (next == entry.key() ? alongV : waiting_[next].alongU).push_back(quad);
      if (next != entry.key()) deferred_.push_back(quad);
    }
    // The quad above is complete along u when the region past its far end has come.
    join<Along::kV>(alongV);
    for (const Quad& quad : alongV) {
      const Coord next = quad.cellAt(quad.width, quad.height) >> kRegionShift;
      (next == entry.key() ? complete : waiting_[next].alongV).push_back(quad);
      if (next != entry.key()) deferred_.push_back(quad);
    }
  }
  return complete;
}

}  // namespace voxpipe
