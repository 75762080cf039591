// Each triangle is the top of a prism that stands on the floor, and the ground is the union of the
// prisms. Where two prisms share a side, the two sides cancel and are left out.

#include "voxpipe/voxelize/inside/ground_walls.hpp"

#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

constexpr std::uint32_t kBodyFacingUp = 0;
constexpr std::uint32_t kBodyFacingDown = 1;

/// Above zero if the triangle faces up, and zero if it is upright.
Int128 upwardAreaOf(const Triangle& triangle) {
  const auto& [a, b, c] = triangle;
  return Int128{b[2] - a[2]} * (c[0] - a[0]) - Int128{b[0] - a[0]} * (c[2] - a[2]);
}

}  // namespace

Walls wallsOfGround(std::vector<Point>& points, std::vector<Corners> triangles,
                    std::int32_t floor) {
  // The point on the floor below the point `i` is `count + i`.
  const auto count = static_cast<std::uint32_t>(points.size());
  points.reserve(2 * points.size());
  for (std::uint32_t i = 0; i < count; ++i) {
    points.push_back({points[i][0], floor * kUnitsPerCell, points[i][2]});
  }

  Walls walls;
  walls.roles = {Role::kExact, Role::kReversed};
  for (std::size_t step = 0; Corners & top : triangles) {
    throwIfCancelledAt(step++);
    const Int128 upward = hasRepeatedCorner(top) ? 0 : upwardAreaOf(triangleAt(points, top));
    walls.bodyOf.push_back(upward == 0 ? kNoBody : upward > 0 ? kBodyFacingUp : kBodyFacingDown);
    if (upward < 0) std::swap(top[1], top[2]);
    if (upward == 0) {
      top = kNoCorners;
    } else {
      walls.caps.push_back({count + top[0], count + top[2], count + top[1]});
    }
  }

  const auto addSide = [&](std::uint32_t from, std::uint32_t to) {
    if (points[from] != points[count + from]) walls.caps.push_back({to, from, count + from});
    if (points[to] != points[count + to]) walls.caps.push_back({to, count + from, count + to});
  };
  EdgeTable(triangles, count).forEachEdge([&](std::uint32_t low, std::span<const EdgeUse> uses) {
    int surplus = 0;
    for (const EdgeUse& use : uses) surplus += use.runsUp(triangles) ? 1 : -1;
    for (; surplus > 0; --surplus) addSide(low, uses[0].highVertex);
    for (; surplus < 0; ++surplus) addSide(uses[0].highVertex, low);
  });
  walls.bodyOf.resize(triangles.size() + walls.caps.size(), kBodyFacingUp);
  return walls;
}

}  // namespace voxpipe
