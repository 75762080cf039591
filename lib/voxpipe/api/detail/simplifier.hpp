#pragma once

#include "voxpipe/api/detail/export_plan.hpp"
#include "voxpipe/meshing/driver.hpp"
#include "voxpipe/refit/simplify.hpp"

namespace voxpipe::api {

/// Simplifies one tree's mesh in two stages, and keeps its parts and tunnels. The first stage thins
/// each brick as it is made, within a small error. The second sees the whole of what is left, and
/// collapses its cheapest edges first. All meshes are in the tree's grid space.
class Simplifier {
 public:
  /// The arguments must outlive it.
  Simplifier(const LazyMesh& full, const RefitPlan& plan, const Progress& progress);

  /// The mesh as it is.
  refit::Piece whole() const;
  /// After the first stage.
  refit::Piece thinned(refit::Crossings crossings = refit::Crossings::kAvoided) const;
  /// After the second stage too, with this many triangles beyond the plan's budget.
  refit::Piece simplified(refit::Piece fine, std::size_t extraTriangles = 0) const;

 private:
  const Grid& grid_;
  const FlatSides& flatSides_;
  const RefitPlan& plan_;
  const Progress& progress_;
  refit::PieceSource source_;
  /// In cells.
  double thinningError_ = 0;
  refit::Budget budget_;
};

}  // namespace voxpipe::api
