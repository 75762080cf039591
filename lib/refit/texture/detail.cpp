#include "voxpipe/refit/texture/detail.hpp"

#include <numbers>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/tree/nearest_voxel.hpp"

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

Value Detail::Reader::valueAt(const Vec3& place, const Vec3& facing) {
  // A cell that lies deeper than this may not touch the surface, and so has the inside's colour.
  const double deepest = (std::abs(facing.x) + std::abs(facing.y) + std::abs(facing.z)) / 2 - 0.05;
  const Vec3 low = glm::floor(place - 0.5);
  const Vec3 share = place - 0.5 - low;
  const glm::ivec3 first(low);
  std::array<std::pair<Value, double>, 8> taken;
  std::size_t count = 0;
  for (int corner = 0; corner < 8; ++corner) {
    const Vec3 step = toVec3(cornerOffset(corner));
    const Coord cell = Coord{first.x, first.y, first.z} + cornerOffset(corner);
    if (glm::dot(facing, share - step) > deepest) continue;
    const std::optional<Value> value = voxels_.get(cell);
    const Vec3 weights = 1.0 - glm::abs(step - share);
    if (value) taken[count++] = {*value, weights.x * weights.y * weights.z + 1e-9};
  }
  if (count == 0) {
    const std::optional<Coord> cell =
        nearestVoxel(place, [&](Coord at) { return voxels_.leafOf(at); });
    return cell ? voxels_.get(*cell).value_or(Value{}) : Value{};
  }
  const auto all = std::span(taken).first(count);
  Value value = std::ranges::max_element(all, {}, &std::pair<Value, double>::second)->first;
  if (std::ranges::all_of(all, [&](const auto& entry) { return entry.first == value; })) {
    return value;
  }
  ColorMean color;
  Vec3 normal(0);
  for (const auto& [own, weight] : all) {
    color.add(own.color(), weight);
    if (own.hasNormal()) normal += own.normal() * weight;
  }
  value.setColor(color.mean());
  if (value.hasNormal()) value.setNormal(normal);
  return value;
}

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
    const Value value = valueAt(place, facing);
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
