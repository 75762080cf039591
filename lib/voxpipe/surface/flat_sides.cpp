#include "voxpipe/surface/flat_sides.hpp"

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/tree/brick_rows.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {
namespace {

/// Calls `visit(const Vec3& place, const glm::vec3& normal)` for the points, but may skip those
/// that lie well between `low` and `high`. Those of a wire's tube are left out, since the tube is
/// wider than the solid.
template <class Visit>
void forEachOuterPoint(const Tree& tree, const Vec3& low, const Vec3& high, Visit&& visit) {
  for (const auto& entry : tree.regions()) {
    const RegionSurface* surface = surfaceAt(tree, entry.first);
    if (surface == nullptr) continue;
    surface->crossed.forEach([&](int slot) {
      throwIfCancelled();
      const Vec3 corner = toVec3((entry.first * 8 + slotCoord(slot)) << kBrickShift);
      if (glm::all(glm::greaterThan(corner, low + 1.0)) &&
          glm::all(glm::lessThan(corner + (kBrickSide + 1.0), high))) {
        return;
      }
      for (const EdgePoint point : surface->pointsOf(slot)) {
        Vec3 place = corner + toVec3(point.sample());
        place[point.axis()] += static_cast<double>(point.step()) / kEdgeSteps;
        if (!point.isRound()) visit(place, point.normal());
      }
    });
  }
}

}  // namespace

FlatSides findFlatSides(const Tree& tree) {
  // In cells: a face is this flat, apart from rounding.
  constexpr double kFlatness = 1.0 / 64;
  constexpr float kSquarely = 0.999F;
  // Fewer points may be the pole of something round.
  constexpr int kFewestOnFace = 16;

  FlatSides sides;
  Vec3 low = sides.high;
  Vec3 high = sides.low;
  forEachOuterPoint(tree, low, high, [&](const Vec3& place, const glm::vec3& /*normal*/) {
    low = glm::min(low, place);
    high = glm::max(high, place);
  });
  Coord onLow{};
  Coord onHigh{};
  forEachOuterPoint(tree, low, high, [&](const Vec3& place, const glm::vec3& normal) {
    for (int axis = 0; axis < 3; ++axis) {
      if (normal[axis] < -kSquarely && place[axis] < low[axis] + kFlatness &&
          ++onLow[axis] == kFewestOnFace) {
        sides.low[axis] = low[axis];
      }
      if (normal[axis] > kSquarely && place[axis] > high[axis] - kFlatness &&
          ++onHigh[axis] == kFewestOnFace) {
        sides.high[axis] = high[axis];
      }
    }
  });
  return sides;
}

}  // namespace voxpipe
