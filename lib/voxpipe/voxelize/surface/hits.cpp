#include "voxpipe/voxelize/surface/hits.hpp"

#include "voxpipe/voxelize/raster/half_spaces.hpp"

namespace voxpipe {
namespace {

/// In units: within this of the brick, products of three coordinates fit 64 bits.
constexpr std::int64_t kNearUnits = 1 << 18;

/// Whether the moved sample is on the side that `normal` points to, if the sample is on the plane.
template <class Number>
bool winsTie(const std::array<Number, 3>& normal) {
  return normal[0] != 0 ? normal[0] > 0 : normal[1] != 0 ? normal[1] > 0 : normal[2] > 0;
}

/// Here the samples lie at whole cells. `covered` has those within the triangle's bounds.
template <class Number, int Axis>
void castAlong(const Triangle& triangle, const Box& covered, const Box& samples, Hit hit,
               std::vector<Hit>& hits) {
  using namespace half_space_detail;
  Box lines = covered;
  lines.min[Axis] = samples.min[Axis];
  lines.max[Axis] = samples.max[Axis];
  if (lines.empty()) return;
  Triple<Number> normal = normalOf<Number>(triangle);
  if (normal[Axis] == 0) return;
  hit.enters = normal[Axis] < 0;
  if (hit.enters) normal = {-normal[0], -normal[1], -normal[2]};
  constexpr int kU = (Axis + 1) % 3;
  constexpr int kV = (Axis + 2) % 3;
  std::array<Triple<Number>, 3> inward;
  Triple<Number> constants;
  for (int edge = 0; edge < 3; ++edge) {
    inward[edge] = inwardNormal<Number>(triangle, edge, Axis, hit.enters);
    constants[edge] =
        (-dot(inward[edge], triangle[edge]) - (winsTie(inward[edge]) ? 0 : 1)) >> kUnitShift;
  }
  const Number level = dot(normal, triangle[0]);
  const Number tie = winsTie(normal) ? 1 : 0;
  const Number perCell = normal[Axis] * kUnitsPerCell;
  const double toSteps = kEdgeSteps / static_cast<double>(perCell);

  Coord sample;
  for (int j = lines.min[kV]; j <= lines.max[kV]; ++j) {
    sample[kV] = j;
    Triple<Number> values;
    for (int edge = 0; edge < 3; ++edge) {
      values[edge] = constants[edge] + inward[edge][kV] * j + inward[edge][kU] * lines.min[kU];
    }
    bool hasEntered = false;
    for (int i = lines.min[kU]; i <= lines.max[kU]; ++i) {
      const bool isWithin = (values[0] | values[1] | values[2]) >= 0;
      for (int edge = 0; edge < 3; ++edge) values[edge] += inward[edge][kU];
      if (!isWithin && hasEntered) break;
      if (!isWithin) continue;
      hasEntered = true;
      const Number depth = level - (normal[kU] * i + normal[kV] * j) * kUnitsPerCell;
      const Number start = floorDivide(depth - tie, perCell);
      if (start < lines.min[Axis] || start >= lines.max[Axis]) continue;
      sample[kU] = i;
      sample[Axis] = static_cast<int>(start);
      const auto step =
          static_cast<int>(2 * static_cast<double>(depth - start * perCell) * toSteps + 1) / 2;
      hit.point = {sample, Axis, std::clamp(step, 1, kEdgeSteps - 1), hit.point.packedNormal()};
      hits.push_back(hit);
    }
  }
}

template <class Number>
void cast(const Triangle& triangle, const Box& covered, const Box& samples, const Hit& hit,
          std::vector<Hit>& hits) {
  castAlong<Number, 0>(triangle, covered, samples, hit, hits);
  castAlong<Number, 1>(triangle, covered, samples, hit, hits);
  castAlong<Number, 2>(triangle, covered, samples, hit, hits);
}

}  // namespace

void addHits(const Triangle& triangle, std::uint32_t normal, bool isSheet, const Box& samples,
             std::vector<Hit>& hits) {
  Triangle moved = triangle;
  Box covered;
  bool isNear = true;
  for (int axis = 0; axis < 3; ++axis) {
    for (Point& corner : moved) corner[axis] -= kUnitsPerCell / 2;
    const auto [low, high] = std::minmax({moved[0][axis], moved[1][axis], moved[2][axis]});
    const auto clamped = [&](std::int64_t cell) {
      return static_cast<int>(
          std::clamp<std::int64_t>(cell, samples.min[axis] - 1, samples.max[axis] + 1));
    };
    covered.min[axis] =
        std::max(samples.min[axis], clamped((low + kUnitsPerCell - 1) >> kUnitShift));
    covered.max[axis] = std::min(samples.max[axis], clamped((high - 1) >> kUnitShift));
    isNear &= low > -kNearUnits && high < kNearUnits;
  }
  const Hit hit{{{}, 0, 0, normal}, false, isSheet};
  (isNear ? cast<std::int64_t> : cast<Int128>)(moved, covered, samples, hit, hits);
}

}  // namespace voxpipe
