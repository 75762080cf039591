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

/// Here the samples lie at whole cells. `lines` has the samples of those along `axis`.
template <class Number>
void castAlong(const Triangle& triangle, int axis, const Box& lines, Hit hit,
               std::vector<Hit>& hits) {
  using namespace half_space_detail;
  Triple<Number> normal = normalOf<Number>(triangle);
  if (normal[axis] == 0) return;
  hit.enters = normal[axis] < 0;
  if (hit.enters) normal = {-normal[0], -normal[1], -normal[2]};
  const int u = (axis + 1) % 3;
  const int v = (axis + 2) % 3;
  std::array<Triple<Number>, 3> inward;
  Triple<Number> constants;
  for (int edge = 0; edge < 3; ++edge) {
    inward[edge] = inwardNormal<Number>(triangle, edge, axis, hit.enters);
    constants[edge] =
        (-dot(inward[edge], triangle[edge]) - (winsTie(inward[edge]) ? 0 : 1)) >> kUnitShift;
  }
  const Number level = dot(normal, triangle[0]);
  const Number tie = winsTie(normal) ? 1 : 0;
  const Number perCell = normal[axis] * kUnitsPerCell;
  const double toSteps = kEdgeSteps / static_cast<double>(perCell);

  Coord sample;
  for (int j = lines.min[v]; j <= lines.max[v]; ++j) {
    sample[v] = j;
    Triple<Number> values;
    for (int edge = 0; edge < 3; ++edge) {
      values[edge] = constants[edge] + inward[edge][v] * j + inward[edge][u] * lines.min[u];
    }
    for (int i = lines.min[u]; i <= lines.max[u]; ++i) {
      const bool isWithin = (values[0] | values[1] | values[2]) >= 0;
      for (int edge = 0; edge < 3; ++edge) values[edge] += inward[edge][u];
      if (!isWithin) continue;
      const Number depth = level - (normal[u] * i + normal[v] * j) * kUnitsPerCell;
      const Number start = floorDivide(depth - tie, perCell);
      if (start < lines.min[axis] || start >= lines.max[axis]) continue;
      sample[u] = i;
      sample[axis] = static_cast<int>(start);
      const auto step =
          static_cast<int>(2 * static_cast<double>(depth - start * perCell) * toSteps + 1) / 2;
      hit.point = {sample, axis, std::clamp(step, 1, kEdgeSteps - 1), hit.point.packedNormal()};
      hits.push_back(hit);
    }
  }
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
  for (int axis = 0; axis < 3; ++axis) {
    Box lines = covered;
    lines.min[axis] = samples.min[axis];
    lines.max[axis] = samples.max[axis];
    if (lines.empty()) continue;
    if (isNear) {
      castAlong<std::int64_t>(moved, axis, lines, hit, hits);
    } else {
      castAlong<Int128>(moved, axis, lines, hit, hits);
    }
  }
}

}  // namespace voxpipe
