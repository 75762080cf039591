#pragma once

#include <span>
#include <vector>

#include "voxpipe/core/buckets.hpp"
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
    for (std::uint32_t low = 0; low < uses_.keyCount(); ++low) {
      forEachRun(
          uses_[low], [](const EdgeUse& use) { return use.highVertex; },
          [&](std::span<const EdgeUse> uses) { visit(low, uses); });
    }
  }

 private:
  Buckets<EdgeUse> uses_;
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
