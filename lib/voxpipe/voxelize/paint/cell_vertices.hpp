#pragma once

#include "voxpipe/voxelize/paint/cell_ranks.hpp"
#include "voxpipe/voxelize/paint/model.hpp"
#include "voxpipe/voxelize/paint/vertex_kernel.hpp"

namespace voxpipe {

/// Finds the vertex of each painted cell of a brick: the best that findCellVertex gives for any
/// triangle near it, and of equals the first. Holds one thread's scratch memory.
class CellVertices {
 public:
  void reset(std::size_t count) {
    best_.assign(count, {});
    offers_.clear();
    doubtCount_ = 0;
  }
  void forget(std::uint32_t rank) { best_[rank] = {}; }

  /// `nearest` has the triangle's points for these cells, as the triangle sets cells.
  void offer(const BrickTriangles& brick, std::uint32_t triangle, std::span<const BrickCell> cells,
             const CellRanks& ranks, const NearestPoints& nearest);
  /// Finishes the offers so far.
  void settle(const CellRanks& ranks);

  std::uint32_t wordOf(std::uint32_t rank) const { return best_[rank].word; }

 private:
  struct Best {
    CellVertex::Kind kind = CellVertex::kNone;
    std::uint32_t word = 0;
    double squaredDistance = 0;
    std::uint32_t triangle = 0;
  };
  struct Offer {
    TriangleFrame frame;
    Sharpness sharpness;
    std::uint32_t triangle;
  };
  /// A cell near an edge of the triangle. Its neighbour mostly has a better point, and quickly.
  struct Doubt {
    std::uint32_t offer;
    BrickCell cell;
    float squaredDistance;
  };

  void consider(std::uint32_t rank, const Best& offered);

  std::vector<Best> best_;
  std::vector<Offer> offers_;
  std::vector<Doubt> doubts_;
  std::size_t doubtCount_ = 0;
  std::vector<std::uint32_t> sure_;
  NearestPoints inPlace_;
  FaceVertices plain_;
};

}  // namespace voxpipe
