#include "voxpipe/surface/surface_values.hpp"

#include <algorithm>
#include <functional>
#include <span>

#include "voxpipe/tree/nearest_voxel.hpp"

namespace voxpipe {
namespace {

struct Weighted {
  Coord cell;
  Value value;
  double weight;
};

}  // namespace

Value SurfaceValues::at(const Vec3& place, const Vec3& facing) {
  // A simplified mesh may lie up to half a cell too deep.
  for (const double lift : {0.0, 0.7}) {
    if (const std::optional<Value> value = blendAt(place + facing * lift, facing)) return *value;
  }
  const std::optional<Coord> cell =
      nearestVoxel(place + facing, [&](Coord at) { return voxels_.leafOf(at); });
  return cell ? voxels_.get(*cell).value_or(Value{}) : Value{};
}

std::optional<Value> SurfaceValues::blendAt(const Vec3& place, const Vec3& facing) {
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

}  // namespace voxpipe
