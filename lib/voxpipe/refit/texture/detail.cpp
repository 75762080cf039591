#include "voxpipe/refit/texture/detail.hpp"

#include <numbers>

#include "voxpipe/geometry/nearest_point.hpp"

namespace voxpipe::refit {
namespace {

std::vector<DiscTree::Part> asOnePart(const TriangleMesh& mesh, const Vec3& middle) {
  std::vector<DiscTree::Part> parts(1);
  for (const Vec3& position : mesh.positions) parts[0].vertices.emplace_back(position - middle);
  parts[0].triangles = mesh.triangles;
  return parts;
}

}  // namespace

Detail::Detail(const TriangleMesh& fine, const Tree& tree, double creaseDegrees)
    : fine_(fine),
      tree_(tree),
      middle_(fine.positions[0]),
      creaseCosine_(std::cos(creaseDegrees * (std::numbers::pi / 180))),
      normals_(findCornerNormals(fine, creaseDegrees)),
      index_(asOnePart(fine, middle_)) {}

void Detail::Reader::read(std::span<const Vec3> points, std::span<Sample> samples) {
  std::array<glm::vec3, DiscTree::kPacketSize> near;
  std::array<DiscTree::Nearest, DiscTree::kPacketSize> nearest;
  nearest.fill(last_);
  for (std::size_t i = 0; i < points.size(); ++i) near[i] = points[i] - detail_.middle_;
  detail_.index_.findAll(std::span(near).first(points.size()), 0, nearest);
  std::optional<TriangleFrame> frame;
  std::uint32_t framed = kNone;
  Vec3 facing(0);
  for (std::size_t i = 0; i < points.size(); ++i) {
    last_ = nearest[i];
    const std::size_t triangle = detail_.index_.givenNumberOf(last_);
    if (std::exchange(framed, triangle) != triangle || !frame) {
      const auto [a, b, c] = detail_.fine_.cornersOf(triangle);
      frame.emplace(a, b, c);
      facing = unitOrZero(detail_.fine_.facingOf(triangle));
    }
    const Vec3 place = detail_.middle_ + Vec3(last_.place);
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
