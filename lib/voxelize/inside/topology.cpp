#include "voxpipe/voxelize/inside/topology.hpp"

#include <algorithm>
#include <bit>

#include "voxpipe/core/parallel.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kGrain = 1 << 12;

std::uint64_t hashOf(const Point& point) {
  std::uint64_t hash = 0;
  for (const std::int64_t part : point) {
    hash = (std::rotl(hash, 29) ^ static_cast<std::uint64_t>(part)) * 0x9e3779b97f4a7c15;
  }
  return hash >> 31;
}

bool areEqual(const Point& a, const Point& b) {
  return ((a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2])) == 0;
}

}  // namespace

std::vector<Corners> weld(const std::vector<Point>& points, const std::vector<Corners>& triangles) {
  constexpr std::uint32_t kFree = UINT32_MAX;
  constexpr std::size_t kLookAhead = 16;
  std::vector<std::uint32_t> table(std::bit_ceil(2 * points.size()), kFree);
  const std::size_t wrap = table.size() - 1;
  std::vector<std::uint32_t> firstAt(points.size());
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    __builtin_prefetch(&table[hashOf(points[std::min(i + kLookAhead, points.size() - 1)]) & wrap]);
    std::size_t entry = hashOf(points[i]) & wrap;
    while (table[entry] != kFree && !areEqual(points[table[entry]], points[i])) {
      entry = (entry + 1) & wrap;
    }
    if (table[entry] == kFree) table[entry] = i;
    firstAt[i] = table[entry];
  }

  std::vector<Corners> welded = triangles;
  parallelForRanges(welded.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    for (Corners& corners : std::span(welded).subspan(begin, end - begin)) {
      for (std::uint32_t& corner : corners) corner = firstAt[corner];
    }
  });
  return welded;
}

EdgeTable::EdgeTable(const std::vector<Corners>& triangles, std::size_t vertexCount)
    : uses_(vertexCount, [&](const auto& add) {
        for (std::uint32_t triangle = 0; triangle < triangles.size(); ++triangle) {
          const Corners& corners = triangles[triangle];
          if (hasRepeatedCorner(corners)) continue;
          for (std::uint32_t side = 0; side < 3; ++side) {
            const std::uint32_t from = corners[side];
            const std::uint32_t to = corners[(side + 1) % 3];
            add(std::min(from, to), EdgeUse{std::max(from, to), 3 * triangle + side});
          }
        }
      }) {
  parallelForRanges(vertexCount, kGrain, [&](std::size_t begin, std::size_t end) {
    const auto orderOf = [](EdgeUse use) {
      return std::uint64_t{use.highVertex} << 32 | use.corner;
    };
    for (std::size_t low = begin; low < end; ++low) std::ranges::sort(uses_[low], {}, orderOf);
  });
}

SignedSets::SignedSets(std::size_t count) : links_(count) {
  for (std::uint32_t i = 0; i < count; ++i) links_[i] = 2 * i;
}

SignedSets::Member SignedSets::find(std::uint32_t member) {
  std::uint32_t differs = 0;
  while (links_[member] / 2 != member) {
    // Skipping a generation on the way keeps the paths short.
    links_[member] = links_[links_[member] / 2] ^ (links_[member] & 1);
    differs ^= links_[member] & 1;
    member = links_[member] / 2;
  }
  return {member, differs != 0};
}

void SignedSets::join(std::uint32_t a, std::uint32_t b, bool differ) {
  const Member first = find(a);
  const Member second = find(b);
  if (first.root == second.root) return;
  links_[std::max(first.root, second.root)] =
      2 * std::min(first.root, second.root) + (differ != (first.differs != second.differs) ? 1 : 0);
}

}  // namespace voxpipe
