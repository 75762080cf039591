#include "voxpipe/voxelize/paint/cell_vertices.hpp"

#include <optional>
#include <tuple>

#include "voxpipe/tree/signed_fields.hpp"

namespace voxpipe {
namespace {

/// A little over half the diagonal of a cell.
constexpr double kCellRadius = 0.87;
/// In cells: far more than rounding can move a point.
constexpr double kSlack = 1e-7;

double reachOf(const Vec3& point) {
  return std::max(std::max(std::abs(point.x), std::abs(point.y)), std::abs(point.z));
}

/// Where a plane cuts the edges of cells.
class Section {
 public:
  explicit Section(const TriangleFrame& frame)
      : normal_(unitOrZero(glm::cross(frame.first, frame.second))) {
    for (int edge = 0; edge < kEdges; ++edge) {
      const int axis = edge / 4;
      Vec3 middle(0);
      middle[(axis + 1) % 3] = (edge & 1) - 0.5;
      middle[(axis + 2) % 3] = (edge >> 1 & 1) - 0.5;
      // An edge along the plane gets a cut far beyond its ends.
      slopes_[edge] = std::abs(normal_[axis]) > 1e-12 ? 1 / normal_[axis] : 1e12;
      heights_[edge] = glm::dot(normal_, middle);
      for (int part = 0; part < 3; ++part) middles_[part][edge] = middle[part];
    }
  }

  /// The mean of those cuts in one cell; all is from its centre. Nothing if the plane misses, or if
  /// rounding might make the mean of a clipped polygon another, even by one step of a stored
  /// vertex.
  std::optional<Vec3> meanFor(const Vec3& onPlane) const {
    const double height = glm::dot(normal_, onPlane);
    Vec3 sum(0);
    double count = 0;
    double closestCall = 1;
#pragma GCC unroll 12
    for (int edge = 0; edge < kEdges; ++edge) {
      const double along = (height - heights_[edge]) * slopes_[edge];
      const double cuts = static_cast<int>(std::abs(along) < 0.5);
      closestCall = std::min(closestCall, std::abs(std::abs(along) - 0.5));
      count += cuts;
      sum[edge / 4] += cuts * along;
      for (const int part : {(edge / 4 + 1) % 3, (edge / 4 + 2) % 3}) {
        sum[part] += cuts * middles_[part][edge];
      }
    }
    if (count < 3 || closestCall < 1e-4) return std::nullopt;
    const Vec3 mean = sum * (1 / count);
    for (int axis = 0; axis < 3; ++axis) {
      const double steps = std::abs(mean[axis]) * 2 * kFieldSteps;
      if (std::abs(steps - static_cast<int>(steps) - 0.5) < 1e-4) return std::nullopt;
    }
    return mean;
  }

 private:
  static constexpr int kEdges = 12;

  Vec3 normal_;
  std::array<double, kEdges> heights_{};
  std::array<double, kEdges> slopes_{};
  std::array<std::array<double, kEdges>, 3> middles_{};
};

}  // namespace

void CellVertices::consider(std::uint32_t rank, std::uint32_t triangle, const CellVertex& vertex) {
  Best& best = best_[rank];
  if (std::tie(best.kind, best.squaredDistance, best.triangle) <=
      std::tie(vertex.kind, vertex.squaredDistance, triangle)) {
    return;
  }
  best = {vertex.kind, packSigned(vertex.fromCentre * 2.0), vertex.squaredDistance, triangle};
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

  // In weights: from here on, no edge of the triangle is in the cell.
  const Vec3 deep = kCellRadius * Vec3(glm::length(frame.toFirst), glm::length(frame.toSecond),
                                       glm::length(frame.toFirst + frame.toSecond));
  std::optional<Section> section;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Vec2 weights = points.weights(i);
    const Vec3 all(weights, 1 - weights.x - weights.y);
    const std::uint32_t rank = ranks(cells[i]);
    const Vec3 depth = all - deep;
    const bool isDeep = std::min(std::min(depth.x, depth.y), depth.z) > kSlack;
    if (isDeep || (sharpness == 0 && std::min(std::min(all.x, all.y), all.z) > kSlack)) {
      std::optional<Vec3> point = frame.pointAt(weights) - (toVec3(coordOf(cells[i])) + 0.5);
      if (reachOf(*point) > 0.5 + 1e-9) {
        if (isDeep && !section) section.emplace(frame);
        point = isDeep ? section->meanFor(*point) : std::nullopt;
      }
      if (point) {
        consider(rank, triangle, {CellVertex::kFace, glm::dot(*point, *point), *point});
        continue;
      }
    }
    doubts_.push_back({number, cells[i], rank, static_cast<float>(points.squaredDistances[i])});
  }
}

void CellVertices::settle() {
  for (const Doubt& doubt : doubts_) {
    const Offer& offer = offers_[doubt.offer];
    const Best& best = best_[doubt.rank];
    const bool canBeInCell = doubt.squaredDistance < kCellRadius * kCellRadius;
    const CellVertex::Kind bestKind = !canBeInCell           ? CellVertex::kOutside
                                      : offer.sharpness == 0 ? CellVertex::kFace
                                                             : CellVertex::kCorner;
    if (std::pair(best.kind, best.squaredDistance + 1e-5) <
        std::pair(bestKind, double{doubt.squaredDistance})) {
      continue;
    }
    consider(doubt.rank, offer.triangle,
             findCellVertex(offer.frame, offer.sharpness, toVec3(coordOf(doubt.cell)) + 0.5));
  }
  offers_.clear();
  doubts_.clear();
}

}  // namespace voxpipe
