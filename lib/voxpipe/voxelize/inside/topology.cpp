#include "voxpipe/voxelize/inside/topology.hpp"

#include <algorithm>
#include <bit>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/thread_share.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kTopologyGrain = 1 << 12;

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
  // Each share of the hashes has a table of its own, so that they can be filled at once.
  constexpr std::size_t kShares = 16;
  const std::size_t shareCount = points.size() > 16 * kTopologyGrain ? kShares : 1;
  std::vector<std::uint32_t> firstAt(points.size());
  parallelForRanges(points.size(), kTopologyGrain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      firstAt[i] = static_cast<std::uint32_t>(hashOf(points[i]));
    }
  });
  struct Hashed {
    std::uint32_t hash;
    std::uint32_t point;
  };
  const Buckets<Hashed> shares(shareCount, [&](const auto& add) {
    for (std::uint32_t i = 0; i < points.size(); ++i) {
      throwIfCancelledAt(i);
      add(firstAt[i] & (shareCount - 1), Hashed{firstAt[i], i});
    }
  });
  parallelFor(shareCount, [&](std::size_t share) {
    std::vector<Hashed> table(std::bit_ceil(2 * shares[share].size() + 1), {0, kFree});
    const std::size_t wrap = table.size() - 1;
    for (std::size_t step = 0; const Hashed own : shares[share]) {
      throwIfCancelledAt(step++);
      const auto isOther = [&](Hashed held) {
        return held.point != kFree &&
               (held.hash != own.hash || !areEqual(points[held.point], points[own.point]));
      };
      std::size_t entry = own.hash / kShares & wrap;
      while (isOther(table[entry])) entry = (entry + 1) & wrap;
      if (table[entry].point == kFree) table[entry] = own;
      firstAt[own.point] = table[entry].point;
    }
  });

  std::vector<Corners> welded = triangles;
  parallelForRanges(welded.size(), kTopologyGrain, [&](std::size_t begin, std::size_t end) {
    for (Corners& corners : std::span(welded).subspan(begin, end - begin)) {
      for (std::uint32_t& corner : corners) corner = firstAt[corner];
    }
  });
  return welded;
}

EdgeTable::EdgeTable(const std::vector<Corners>& triangles, std::size_t vertexCount)
    : starts_(vertexCount + 2) {
  // Each task takes the edges of some vertices, from the blocks of triangles that may have any.
  struct Range {
    std::uint32_t first = UINT32_MAX;
    std::uint32_t last = 0;
  };
  std::vector<Range> ranges((triangles.size() + kTopologyGrain - 1) / kTopologyGrain);
  parallelForRanges(triangles.size(), kTopologyGrain, [&](std::size_t begin, std::size_t end) {
    Range range;
    for (const auto& [a, b, c] : std::span(triangles).subspan(begin, end - begin)) {
      range = {std::min({range.first, a, b, c}),
               std::max(range.last, std::max(std::min(a, b), std::min(std::max(a, b), c)))};
    }
    ranges[begin / kTopologyGrain] = range;
  });
  const auto forEachUse = [&](const auto& visit) {
    const std::size_t share = std::max(16 * kTopologyGrain, vertexCount / batchOf(1) + 1);
    parallelForRanges(vertexCount, share, [&](std::size_t begin, std::size_t end) {
      for (std::size_t block = 0; block < ranges.size(); ++block) {
        throwIfCancelled();
        if (ranges[block].last < begin || ranges[block].first >= end) continue;
        const std::size_t stop = std::min(triangles.size(), (block + 1) * kTopologyGrain);
        for (auto triangle = static_cast<std::uint32_t>(block * kTopologyGrain); triangle < stop;
             ++triangle) {
          const Corners corners = triangles[triangle];
          if (hasRepeatedCorner(corners)) continue;
          for (std::uint32_t side = 0; side < 3; ++side) {
            const std::uint32_t low = std::min(corners[side], corners[(side + 1) % 3]);
            if (low - begin < end - begin) {
              visit(low,
                    EdgeUse{corners[side] ^ corners[(side + 1) % 3] ^ low, 3 * triangle + side});
            }
          }
        }
      }
    });
  };
  forEachUse([&](std::size_t low, EdgeUse /*use*/) { ++starts_[low + 2]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  uses_ = std::make_unique_for_overwrite<EdgeUse[]>(starts_.back());
  forEachUse([&](std::size_t low, EdgeUse use) { uses_[starts_[low + 1]++] = use; });
  starts_.pop_back();
  parallelForRanges(vertexCount, kTopologyGrain, [&](std::size_t begin, std::size_t end) {
    const auto orderOf = [](EdgeUse use) {
      return std::uint64_t{use.highVertex} << 32 | use.corner;
    };
    for (std::size_t low = begin; low < end; ++low) std::ranges::sort(usesOf(low), {}, orderOf);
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
