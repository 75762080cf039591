#include "voxpipe/refit/texture/detail.hpp"

#include <numbers>

#include "voxpipe/geometry/nearest_point.hpp"

namespace voxpipe::refit {

Detail::Detail(const TriangleMesh& fine, const Tree& tree, double creaseDegrees)
    : fine_(fine),
      tree_(tree),
      creaseCosine_(std::cos(creaseDegrees * (std::numbers::pi / 180))),
      normals_(findCornerNormals(fine, creaseDegrees)),
      index_(fine) {}

void Detail::Reader::read(std::span<const Vec3> points, std::span<Sample> samples) {
  const std::span<const MeshIndex::Nearest> nearest = finder_.find(points);
  std::optional<TriangleFrame> frame;
  std::uint32_t framed = kNone;
  Vec3 facing(0);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t triangle = nearest[i].triangle;
    if (std::exchange(framed, triangle) != triangle || !frame) {
      const auto [a, b, c] = detail_.fine_.cornersOf(triangle);
      frame.emplace(a, b, c);
      facing = unitOrZero(detail_.fine_.facingOf(triangle));
    }
    const Vec3 place = nearest[i].place;
    const Vec2 weights = glm::clamp(frame->weightsOf(place), 0.0, 1.0);
    const auto normalAt = [&](std::size_t corner) {
      return Vec3(detail_.normals_[3 * triangle + corner]);
    };
    const Value value = values_.at(place, facing);
    Vec3 normal = normalAt(0) * (1 - weights.x - weights.y) + normalAt(1) * weights.x +
                  normalAt(2) * weights.y;
    // The two sides of a sheet share one stored normal; and across a hard edge, that is the other
    // face's.
    if (const double agreement = value.hasNormal() ? glm::dot(value.normal(), facing) : 0;
        std::abs(agreement) > detail_.creaseCosine_) {
      normal = value.normal() * agreement;
    }
    samples[i] = {place, unitOrZero(normal), value};
  }
}

}  // namespace voxpipe::refit
