#pragma once

#include <memory>
#include <span>
#include <vector>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// The triangles with each corner renamed to the first point at the same place, so that a soup of
/// loose triangles is connected.
std::vector<Corners> weld(const std::vector<Point>& points, const std::vector<Corners>& triangles);

inline bool hasRepeatedCorner(const Corners& corners) {
  return corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0];
}

/// One triangle's use of an edge, from corner `side()` to the next.
struct EdgeUse {
  std::uint32_t highVertex;
  std::uint32_t corner;  // 3 * triangle + side

  std::uint32_t triangle() const { return corner / 3; }
  int side() const { return static_cast<int>(corner % 3); }
  bool runsUp(const std::vector<Corners>& triangles) const {
    return triangles[triangle()][side()] != highVertex;
  }
};

/// Which triangles share each edge. Those with a repeated corner are left out.
class EdgeTable {
 public:
  EdgeTable(const std::vector<Corners>& triangles, std::size_t vertexCount);

  /// Calls `visit(std::uint32_t lowVertex, std::span<const EdgeUse>)` for each edge.
  template <class Visit>
  void forEachEdge(Visit&& visit) const {
    forEachEdgeIn(0, lowCount(), visit);
  }

  struct Edge {
    std::uint32_t lowVertex;
    std::span<const EdgeUse> uses;
  };

  /// In order, the edges for whose uses `isWanted` is true. It is asked in parallel.
  template <class IsWanted>
  std::vector<Edge> findEdges(const IsWanted& isWanted) const {
    constexpr std::size_t kGrain = 1 << 12;
    std::vector<std::vector<Edge>> parts((lowCount() + kGrain - 1) / kGrain);
    parallelForRanges(lowCount(), kGrain, [&](std::size_t begin, std::size_t end) {
      forEachEdgeIn(begin, end, [&](std::uint32_t low, std::span<const EdgeUse> uses) {
        if (isWanted(uses)) parts[begin / kGrain].push_back({low, uses});
      });
    });
    std::vector<Edge> edges;
    for (const std::vector<Edge>& part : parts) edges.insert(edges.end(), part.begin(), part.end());
    return edges;
  }

 private:
  template <class Visit>
  void forEachEdgeIn(std::size_t begin, std::size_t end, Visit&& visit) const {
    for (auto low = static_cast<std::uint32_t>(begin); low < end; ++low) {
      throwIfCancelledAt(low);
      forEachRun(
          std::span<const EdgeUse>(usesOf(low)), [](const EdgeUse& use) { return use.highVertex; },
          [&](std::span<const EdgeUse> uses) { visit(low, uses); });
    }
  }

  std::size_t lowCount() const { return starts_.size() - 1; }
  std::span<EdgeUse> usesOf(std::size_t low) const {
    return {uses_.get() + starts_[low], uses_.get() + starts_[low + 1]};
  }

  std::vector<std::uint32_t> starts_;
  std::unique_ptr<EdgeUse[]> uses_;
};

/// Disjoint sets in which each member knows whether it agrees with its set's root.
class SignedSets {
 public:
  struct Member {
    std::uint32_t root;
    bool differs;
  };

  explicit SignedSets(std::size_t count);
  Member find(std::uint32_t member);
  /// Does nothing if the two are in one set already. The lowest member is the root.
  void join(std::uint32_t a, std::uint32_t b, bool differ = false);

 private:
  std::vector<std::uint32_t> links_;  // 2 * parent + whether the member differs from it.
};

}  // namespace voxpipe
