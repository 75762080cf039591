#include "voxpipe/surface/measure.hpp"

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/surface/combine.hpp"
#include "voxpipe/surface/field.hpp"
#include "voxpipe/surface/whole_contour.hpp"

namespace voxpipe {
namespace {

/// Whether two successive points are the two sides of a sheet.
bool boundSheet(EdgePoint first, EdgePoint second) {
  // Rounding to steps can add a little to the thickness.
  constexpr double kMostThickness = 1.1 * kSheetThickness;
  if (first.edge() != second.edge()) return false;
  // The edge must go into the solid at the first point, or this is a crack.
  const double slope = -first.normal()[first.axis()];
  return slope > 0 && areOpposed(first.normal(), second.normal()) &&
         slope * (second.step() - first.step()) < kMostThickness * kEdgeSteps;
}

}  // namespace

SurfaceMeasures measureSurface(const Tree& tree) {
  const std::vector<BrickTriangleSet> sets = contourWhole(tree);
  SurfaceMeasures measures;
  for (const BrickTriangleSet& set : sets) {
    throwIfCancelled();
    const Vec3 corner = toVec3(set.key << kBrickShift) + 0.5;
    // Volumes are summed about a point near the model, so that a far one loses no precision.
    const Vec3 offset = toVec3(set.key - sets[0].key) * double{kBrickSide};
    for (const auto& [a, b, c] : set.triangles) {
      const Vec3 first(set.vertices[a]);
      const Vec3 area =
          glm::cross(Vec3(set.vertices[b]) - first, Vec3(set.vertices[c]) - first) / 2.0;
      measures.area += glm::length(area);
      measures.volume += glm::dot(offset + first, area) / 3;
    }
    for (const glm::vec3& vertex : set.vertices) {
      measures.low = glm::min(measures.low, corner + Vec3(vertex));
      measures.high = glm::max(measures.high, corner + Vec3(vertex));
    }
  }
  return measures;
}

void SheetCounter::add(const Region& region) {
  if (!region.surface()) return;
  for (const PointsRef& ofBrick : region.surface()->points) {
    const EdgePoints& points = *ofBrick;
    points_ += points.size();
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (boundSheet(points[i - 1], points[i])) pointsOnSheets_ += 2;
    }
  }
}

double SheetCounter::share() const {
  return points_ == 0 ? 0 : static_cast<double>(pointsOnSheets_) / static_cast<double>(points_);
}

}  // namespace voxpipe
