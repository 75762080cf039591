// Rays are cast at the triangles of the surface's contour. That is closed, so a ray which starts on
// the plane of a cut and first meets a back face has started inside the solid.

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/geometry/sight.hpp"
#include "voxpipe/render/subject.hpp"
#include "voxpipe/surface/surface_values.hpp"
#include "voxpipe/surface/whole_contour.hpp"
#include "voxpipe/tree/nearest_voxel.hpp"

namespace voxpipe {
namespace {

/// In cells: how far off the surface a ray for ambient occlusion starts.
constexpr double kClearance = 0.1;

/// The plane through the centres of the layer that a cut lays bare.
struct CutPlane {
  /// Toward the half that is taken away.
  Vec3 normal;
  Vec3 point;

  double heightOf(const Vec3& place) const { return glm::dot(place - point, normal); }
};

std::optional<CutPlane> planeBetween(const Box& bounds, const Box& visible) {
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 along = toVec3(Coord::along(axis));
    if (visible.max[axis] < bounds.max[axis]) return CutPlane{along, toVec3(visible.max) + 0.5};
    if (visible.min[axis] > bounds.min[axis]) return CutPlane{-along, toVec3(visible.min) + 0.5};
  }
  return std::nullopt;
}

class SmoothSubject final : public Subject {
 public:
  SmoothSubject(const Tree& tree, const Box& bounds, const Box& visible)
      : tree_(tree),
        cut_(planeBetween(bounds, visible)),
        sets_(contourWhole(tree, true)),
        setOf_(numberTriangles()),
        sight_(setOf_.size(), [this](std::size_t triangle) { return cornersOf(triangle); }) {}

  std::optional<Spot> see(const Ray& ray) const override {
    const auto [start, end] = visiblePartOf(ray);
    if (start >= end) return std::nullopt;
    const Vec3 from = ray.origin + ray.direction * start;
    const std::optional<Sight::Hit> hit = sight_.firstHit(from, ray.direction, {}, end - start);
    if (!hit) return std::nullopt;
    if (cut_ && hit->isBack && start > ray.start) {
      return Spot{start, cut_->normal, colorInside(from), from + cut_->normal * kClearance};
    }

    const Vec3 place = from + ray.direction * hit->distance;
    Vec3 normal = normalAt(hit->face, place);
    // A ray can slip between two triangles, and then meets a back.
    if (hit->isBack && glm::dot(normal, ray.direction) > 0) normal = -normal;
    const Value value = SurfaceValues(tree_).at(place, normal);
    return Spot{start + hit->distance, normal, value.color(), place + normal * kClearance};
  }

  std::optional<double> distanceToBlocker(const Ray& ray) const override {
    const auto [start, end] = visiblePartOf(ray);
    if (start >= end) return std::nullopt;
    const std::optional<Sight::Hit> hit =
        sight_.firstHit(ray.origin + ray.direction * start, ray.direction, {}, end - start);
    return hit ? std::optional(start + hit->distance) : std::nullopt;
  }

 private:
  /// Fills `firstOf_`, and returns the set of each triangle.
  std::vector<std::uint32_t> numberTriangles() {
    std::vector<std::uint32_t> setOf;
    for (std::uint32_t set = 0; set < sets_.size(); ++set) {
      firstOf_.push_back(setOf.size());
      setOf.resize(setOf.size() + sets_[set].triangles.size(), set);
    }
    return setOf;
  }

  Sight::Face cornersOf(std::size_t triangle) const {
    const BrickTriangleSet& set = sets_[setOf_[triangle]];
    const auto [a, b, c] = set.triangles[triangle - firstOf_[setOf_[triangle]]];
    const Vec3 corner = toVec3(set.key << kBrickShift) + 0.5;
    return {corner + Vec3(set.vertices[a]), corner + Vec3(set.vertices[b]),
            corner + Vec3(set.vertices[c])};
  }

  Vec3 normalAt(std::size_t triangle, const Vec3& place) const {
    const auto [a, b, c] = cornersOf(triangle);
    const Vec2 weights = glm::clamp(TriangleFrame(a, b, c).weightsOf(place), 0.0, 1.0);
    const std::uint32_t set = setOf_[triangle];
    const auto ofCorner = [&](std::size_t corner) {
      return Vec3(unpackNormal(sets_[set].cornerNormals[3 * (triangle - firstOf_[set]) + corner]));
    };
    return unitOrZero(ofCorner(0) * (1 - weights.x - weights.y) + ofCorner(1) * weights.x +
                      ofCorner(2) * weights.y);
  }

  Color colorInside(const Vec3& place) const {
    ReadAccessor voxels(tree_);
    const std::optional<Coord> cell =
        nearestVoxel(place, [&](Coord at) { return voxels.leafOf(at); });
    return cell ? voxels.get(*cell).value_or(Value{}).color() : Color{};
  }

  /// The distances between which the ray is on the side of the cut that stays.
  std::pair<double, double> visiblePartOf(const Ray& ray) const {
    if (!cut_) return {ray.start, ray.length};
    const double height = cut_->heightOf(ray.origin);
    const double climb = glm::dot(ray.direction, cut_->normal);
    if (climb == 0) return {ray.start, height > 0 ? ray.start : ray.length};
    const double crossing = -height / climb;
    if (climb < 0) return {std::max(ray.start, crossing), ray.length};
    return {ray.start, std::min(ray.length, crossing)};
  }

  const Tree& tree_;
  std::optional<CutPlane> cut_;
  std::vector<BrickTriangleSet> sets_;
  /// For each set, the number of its first triangle.
  std::vector<std::size_t> firstOf_;
  std::vector<std::uint32_t> setOf_;
  Sight sight_;
};

}  // namespace

std::unique_ptr<Subject> makeSmoothSubject(const Tree& tree, const Box& bounds,
                                           const Box& visible) {
  return std::make_unique<SmoothSubject>(tree, bounds, visible);
}

}  // namespace voxpipe
