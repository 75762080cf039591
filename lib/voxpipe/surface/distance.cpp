#include "voxpipe/surface/distance.hpp"

#include <set>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/surface/estimate.hpp"
#include "voxpipe/surface/whole_contour.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

Coord coordOf(const Vec3& whole) {
  const glm::ivec3 place(glm::clamp(whole, -kCoordLimit - 1.0, double{kCoordLimit}));
  return {place.x, place.y, place.z};
}

}  // namespace

SurfaceDistance::SurfaceDistance(const Tree& tree)
    : tree_(collect(withEstimatedSurface(streamOf(tree)))), triangles_(index()) {
  for (const auto& [key, region] : tree_.regions()) {
    if (region->surface()) inside_.setRegion(key, region->surface()->inside);
  }
}

DiscTree SurfaceDistance::index() {
  Box keys;
  for (const auto& entry : tree_.regions()) keys.include(entry.first);
  const std::int64_t extent = std::max({keys.extent(0), keys.extent(1), keys.extent(2)})
                              << kRegionShift;
  if (extent > kMaxDistanceExtent + (2 << kRegionShift)) {
    throw Error(ErrorKind::kLimit,
                fmt::format("it is over {} cells across, which is the limit for distances",
                            kMaxDistanceExtent));
  }
  std::vector<BrickTriangleSet> sets = contourWhole(tree_);
  Box bricks;
  for (const BrickTriangleSet& set : sets) bricks.include(set.key);
  const Coord middle = sets.empty() ? Coord{} : (bricks.min + bricks.max + Coord::all(1)) >> 1;
  middle_ = toVec3(middle << kBrickShift);
  std::vector<DiscTree::Part> parts;
  for (BrickTriangleSet& set : sets) {
    for (glm::vec3& vertex : set.vertices) vertex += toVec3((set.key - middle) << kBrickShift);
    for (const auto& [a, b, c] : set.triangles) {
      area_ += glm::length(glm::cross(set.vertices[b] - set.vertices[a],
                                      set.vertices[c] - set.vertices[a])) /
               2;
    }
    parts.push_back({std::move(set.vertices), std::move(set.triangles)});
  }
  return DiscTree(std::move(parts));
}

std::vector<Coord> SurfaceDistance::regionsWithin(double reach) const {
  const int regions = 1 + static_cast<int>(std::max(reach + 2, 0.0)) / (1 << kRegionShift);
  std::set<Coord> keys;
  for (const auto& entry : tree_.regions()) {
    (grown({entry.first, entry.first}, regions) & kRegionKeys).forEach([&](Coord key) {
      keys.insert(key);
    });
  }
  return {keys.begin(), keys.end()};
}

Vec3 SurfaceDistance::Probe::nearestTo(const Vec3& point) {
  distance_->triangles_.find(point - distance_->middle_, slack_, last_);
  return distance_->middle_ + Vec3(last_.place);
}

bool SurfaceDistance::Probe::isInsideOnEdge(const Vec3& point, const Vec3& floor) {
  const Coord sample = coordOf(floor);
  const int axis = point.x != floor.x ? 0 : point.y != floor.y ? 1 : 2;
  const double step = (point[axis] - floor[axis]) * kEdgeSteps;
  bool here = isInside(sample);
  bool atEnd = here;
  if (const RegionSurface* surface = surfaceAt(distance_->tree_, sample >> kRegionShift)) {
    const std::span<const EdgePoint> points = surface->pointsOf(slotIndex(sample >> kBrickShift));
    const EdgePoint start(sample & (kBrickSide - 1), axis, 0, 0);
    for (auto it = std::ranges::lower_bound(points, start);
         it != points.end() && it->edge() == start.edge(); ++it) {
      here ^= it->step() < step;
      atEnd = !atEnd;
    }
  }
  const bool isCut = atEnd != isInside(sample + Coord::along(axis));
  return here != (isCut && 2 * step > kEdgeSteps);
}

FieldValue SurfaceDistance::Probe::valueOf(const Vec3& offset, bool isWithin,
                                           const DiscTree::Nearest& nearest) const {
  const double length = glm::length(offset);
  const double signedLength = isWithin ? -std::max(length, 1e-9) : length;
  // Too near, rounding would decide the direction.
  return {signedLength,
          length > 0.02 ? offset * (1 / signedLength) : distance_->triangles_.normalOf(nearest)};
}

FieldValue SurfaceDistance::Probe::operator()(const Vec3& point) {
  const Vec3 offset = point - nearestTo(point);
  const Vec3 floor = glm::floor(point);
  const bool isAsSample = glm::dot(offset, offset) > 1 || floor == point;
  return valueOf(offset, isAsSample ? isInside(coordOf(floor)) : isInsideOnEdge(point, floor),
                 last_);
}

void SurfaceDistance::Probe::measure(std::span<const Coord> samples, std::span<FieldValue> values) {
  VOXPIPE_ASSERT(samples.size() <= DiscTree::kPacketSize);
  VOXPIPE_ASSERT(values.size() >= samples.size());
  std::array<glm::vec3, DiscTree::kPacketSize> points;
  std::array<DiscTree::Nearest, DiscTree::kPacketSize> nearest;
  nearest.fill(last_);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    points[i] = toVec3(samples[i]) - distance_->middle_;
  }
  distance_->triangles_.findAll(std::span(points).first(samples.size()), slack_, nearest);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    values[i] = valueOf(points[i] - nearest[i].place, isInside(samples[i]), last_ = nearest[i]);
  }
}

}  // namespace voxpipe
