#pragma once

#include "voxpipe/voxelize/surface/hits.hpp"

namespace voxpipe {

/// Decides which hits on an edge bound the solid. The ends have the last word.
class EdgeSolver {
 public:
  struct Ends {
    bool startsInside;
    bool endsInside;
    /// Whether the hits' facing can be trusted; if not, all between the outermost is solid.
    bool goesByWinding;
    /// With winding: whether an end lies in several overlapping shells.
    bool isDeep;
    bool fillsNegative;
  };

  /// Appends the points of the edge that these hits share. Sorts the hits.
  void solve(std::span<Hit> hits, const Ends& ends, EdgePoints& points);

 private:
  /// A solid stretch. At an end of the edge, its step is 0 or kEdgeSteps.
  struct Stretch {
    int from;
    int to;
    std::uint32_t fromNormal;
    std::uint32_t toNormal;
    bool isSheet = false;
  };

  bool findByWinding(std::span<const Hit> hits, const Ends& ends);
  void findOutermost(std::span<const Hit> hits, const Ends& ends);
  void thicken(std::span<const Hit> hits, bool addsSheets);
  void addSheet(int step, std::uint32_t fromNormal);
  void merge();
  /// The distance between two planes `steps` apart, if they face opposite ways; else infinity.
  double gapBetween(std::uint32_t normal, std::uint32_t other, int steps) const;

  int axis_ = 0;
  std::vector<Stretch> stretches_;
  std::vector<Stretch> sheets_;
};

}  // namespace voxpipe
