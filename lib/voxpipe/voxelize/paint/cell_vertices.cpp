#include "voxpipe/voxelize/paint/cell_vertices.hpp"

#include <tuple>

#include "voxpipe/tree/signed_fields.hpp"

namespace voxpipe {

void CellVertices::consider(std::uint32_t rank, const Best& offered) {
  Best& best = best_[rank];
  if (std::tie(offered.kind, offered.squaredDistance, offered.triangle) <
      std::tie(best.kind, best.squaredDistance, best.triangle)) {
    best = offered;
  }
}

void CellVertices::offer(const BrickTriangles& brick, std::uint32_t triangle,
                         std::span<const BrickCell> cells, const CellRanks& ranks,
                         const NearestPoints& nearest) {
  const Model& model = brick.model;
  const Triangle corners =
      relativeTo(triangleAt(model.snapped.points, model.mesh.triangles[triangle]), brick.corner);
  const TriangleFrame frame = frameOf(corners);
  const bool wasMoved = corners != model.surfaceTriangle(triangle, brick.corner);
  if (wasMoved) nearestKernel(frame, cells, inPlace_);
  const NearestPoints& points = wasMoved ? inPlace_ : nearest;
  const Sharpness sharpness = model.sharpness[triangle];
  const auto number = static_cast<std::uint32_t>(offers_.size());
  offers_.push_back({frame, sharpness, triangle});

  faceVerticesKernel(frame, sharpness != 0, cells, points, plain_);
  const std::size_t first = doubtCount_;
  doubts_.resize(std::max(doubts_.size(), first + cells.size()));
  // Both lists at once, without a branch.
  Doubt* doubt = &doubts_[first];
  sure_.resize(std::max(sure_.size(), cells.size()));
  std::size_t sureCount = 0;
  for (std::uint32_t i = 0; i < cells.size(); ++i) {
    const std::size_t isSure = plain_.words[i] != FaceVertices::kUnsure ? 1 : 0;
    *doubt = {number, cells[i], static_cast<float>(points.squaredDistances[i])};
    doubt += 1 - isSure;
    sure_[sureCount] = i;
    sureCount += isSure;
  }
  doubtCount_ += cells.size() - sureCount;
  for (const std::uint32_t i : std::span(sure_).first(sureCount)) {
    consider(ranks(cells[i]), {CellVertex::kFace, static_cast<std::uint32_t>(plain_.words[i]),
                               plain_.squaredDistances[i], triangle});
  }
}

void CellVertices::settle(const CellRanks& ranks) {
  for (const Doubt& doubt : std::span(doubts_).first(std::exchange(doubtCount_, 0))) {
    const Offer& offer = offers_[doubt.offer];
    const Best& best = best_[ranks(doubt.cell)];
    const bool canBeInCell = doubt.squaredDistance < kCellRadius * kCellRadius;
    const CellVertex::Kind bestKind = !canBeInCell           ? CellVertex::kOutside
                                      : offer.sharpness == 0 ? CellVertex::kFace
                                                             : CellVertex::kCorner;
    if (std::pair(best.kind, best.squaredDistance + 1e-5) <
        std::pair(bestKind, double{doubt.squaredDistance})) {
      continue;
    }
    const Vec3 centre = toVec3(coordOf(doubt.cell)) + 0.5;
    if (best.kind < CellVertex::kOutside && offer.frame.isBeside(centre, 0.5001)) continue;
    const CellVertex vertex = findCellVertex(offer.frame, offer.sharpness, centre);
    consider(ranks(doubt.cell), {vertex.kind, packSigned(vertex.fromCentre * 2.0),
                                 vertex.squaredDistance, offer.triangle});
  }
  offers_.clear();
}

}  // namespace voxpipe
