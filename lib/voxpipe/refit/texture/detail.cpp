#include "voxpipe/refit/texture/detail.hpp"

#include <functional>
#include <numbers>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/tree/nearest_voxel.hpp"

namespace voxpipe::refit {
namespace {

struct Weighted {
  Coord cell;
  Value value;
  double weight;
};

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
  // The fine mesh may lie up to half a cell too deep.
  for (const double lift : {0.0, 0.7}) {
    if (const std::optional<Value> value = blendAt(place + facing * lift, facing)) return *value;
  }
  const std::optional<Coord> cell =
      nearestVoxel(place + facing, [&](Coord at) { return voxels_.leafOf(at); });
  return cell ? voxels_.get(*cell).value_or(Value{}) : Value{};
}

std::optional<Value> Detail::Reader::blendAt(const Vec3& place, const Vec3& facing) {
  const Vec3 low = glm::floor(place - 0.5);
  const Vec3 share = place - 0.5 - low;
  const glm::ivec3 first(low);
  std::array<Weighted, 8> taken;
  std::size_t count = 0;
  for (int corner = 0; corner < 8; ++corner) {
    const Coord cell = Coord{first.x, first.y, first.z} + cornerOffset(corner);
    const Vec3 weights = 1.0 - glm::abs(toVec3(cornerOffset(corner)) - share);
    if (const std::optional<Value> value = voxels_.get(cell)) {
      taken[count++] = {cell, *value, weights.x * weights.y * weights.z + 1e-9};
    }
  }
  // Past a cell that the surface meets, there is air. Any other may have the inside's colour.
  const Coord outward{facing.x < 0 ? -1 : 1, facing.y < 0 ? -1 : 1, facing.z < 0 ? -1 : 1};
  const auto isOuter = [&](const Weighted& one) { return !voxels_.get(one.cell + outward); };
  auto all = std::span(taken).first(count);
  if (std::ranges::all_of(all, [&](const Weighted& one) { return one.value == all[0].value; })) {
    return std::ranges::any_of(all, isOuter) ? std::optional(all[0].value) : std::nullopt;
  }
  all = {all.begin(), std::remove_if(all.begin(), all.end(), std::not_fn(isOuter))};
  if (all.empty()) return std::nullopt;
  Value value = std::ranges::max_element(all, {}, &Weighted::weight)->value;
  ColorMean color;
  Vec3 normal(0);
  for (const auto& [cell, own, weight] : all) {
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
