// A hole may have several rims, as the missing underside of a ring has. The cap of the inner rim
// then has to take back the middle of the outer one's. Where the two do not lie exactly in one
// plane, a film of fill would stay between them; so the inner rim is first drawn out past the outer
// cap. What that leaves has a negative winding number, which a solid body does not count.

#include "voxpipe/voxelize/inside/holes.hpp"

#include <algorithm>
#include <cmath>

#include "voxpipe/voxelize/inside/spanning.hpp"

namespace voxpipe {
namespace {

/// Only so many of the largest rims are tried as outer ones.
constexpr std::size_t kMostOuterRims = 8;
/// An inner rim lies within this share of the outer one's size of its plane, at about its angle.
constexpr double kMostOffset = 0.05;
constexpr double kParallelRims = 0.9;
/// In cells: more than snapping can take back.
constexpr double kClearance = 4.0 / kUnitsPerCell;

struct Rim {
  std::vector<std::uint32_t> vertices;
  double area;
  Vec3 normal;  // Of its cap.
  // Along the normal.
  double low;
  double high;
};

Rim measure(const std::vector<Point>& points, std::vector<std::uint32_t> vertices) {
  const Vec3 facing = -areaVectorOfLoop(points, vertices);
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  Rim rim{std::move(vertices), glm::length(facing), unitOrZero(facing), kInfinity, -kInfinity};
  for (const std::uint32_t vertex : rim.vertices) {
    const double height = glm::dot(toVec3(points[vertex]), rim.normal);
    rim.low = std::min(rim.low, height);
    rim.high = std::max(rim.high, height);
  }
  return rim;
}

/// Seen along its normal.
bool surrounds(const std::vector<Point>& points, const Rim& rim, const Vec3& point) {
  const Vec3 u =
      glm::cross(rim.normal, std::abs(rim.normal.x) < 0.6 ? Vec3(1, 0, 0) : Vec3(0, 1, 0));
  const Vec3 v = glm::cross(rim.normal, u);
  const auto flat = [&](std::uint32_t vertex) {
    const Vec3 offset = toVec3(points[vertex]) - point;
    return Vec2(glm::dot(offset, u), glm::dot(offset, v));
  };
  bool isInside = false;
  Vec2 from = flat(rim.vertices.back());
  for (const std::uint32_t vertex : rim.vertices) {
    const Vec2 to = flat(vertex);
    if ((from.y > 0) != (to.y > 0) && (from.x * to.y > to.x * from.y) == (to.y > 0)) {
      isInside = !isInside;
    }
    from = to;
  }
  return isInside;
}

bool isInnerRimOf(const std::vector<Point>& points, const Rim& inner, const Rim& outer) {
  const double slack = kMostOffset * std::sqrt(outer.area);
  if (glm::dot(inner.normal, outer.normal) > -kParallelRims || outer.high - outer.low > 2 * slack) {
    return false;
  }
  const Vec3 point = toVec3(points[inner.vertices[0]]);
  const double height = glm::dot(point, outer.normal);
  return height > outer.low - slack && height < outer.high + slack &&
         surrounds(points, outer, point);
}

void drawOut(const std::vector<Point>& points, const Rim& inner, const Rim& outer, Spans& spans) {
  const std::size_t count = inner.vertices.size();
  const auto base = static_cast<std::uint32_t>(spans.firstNew + spans.newPoints.size());
  std::vector<Point> moved;
  std::vector<std::uint32_t> loop;
  for (std::uint32_t i = 0; i < count; ++i) {
    Point& point = moved.emplace_back(points[inner.vertices[i]]);
    const double way =
        std::max(0.0, outer.high + kClearance - glm::dot(toVec3(point), outer.normal));
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] += std::llround(outer.normal[axis] * way * kUnitsPerCell);
    }
    loop.push_back(i);
    const auto next = static_cast<std::uint32_t>((i + 1) % count);
    spans.caps.push_back({inner.vertices[next], inner.vertices[i], base + i});
    spans.caps.push_back({inner.vertices[next], base + i, base + next});
  }
  std::vector<Corners> lid;
  spanLoop(moved, loop, lid);
  for (const auto& [a, b, c] : lid) spans.caps.push_back({base + a, base + b, base + c});
  spans.newPoints.insert(spans.newPoints.end(), moved.begin(), moved.end());
}

}  // namespace

void Spans::appendTo(std::vector<Point>& points, std::vector<Corners>& allCaps) && {
  const auto shift = static_cast<std::uint32_t>(points.size() - firstNew);
  for (Corners cap : caps) {
    for (std::uint32_t& corner : cap) corner += corner >= firstNew ? shift : 0;
    allCaps.push_back(cap);
  }
  points.insert(points.end(), newPoints.begin(), newPoints.end());
}

Spans spanRims(const std::vector<Point>& points, std::span<const OpenEdge> edges) {
  std::vector<Rim> rims;
  forEachLoop(edges, [&](std::span<const std::uint32_t> loop) {
    if (loop.size() < 3) return;
    std::vector<std::uint32_t> vertices(loop.size());
    std::ranges::transform(loop, vertices.begin(), [&](std::uint32_t i) { return edges[i].from; });
    rims.push_back(measure(points, std::move(vertices)));
  });
  std::ranges::stable_sort(rims, std::greater(), &Rim::area);

  Spans spans;
  spans.firstNew = static_cast<std::uint32_t>(points.size());
  for (std::size_t i = 0; i < rims.size(); ++i) {
    const auto larger = std::span(rims).first(std::min(i, kMostOuterRims));
    const auto outer = std::ranges::find_if(
        larger, [&](const Rim& candidate) { return isInnerRimOf(points, rims[i], candidate); });
    if (outer != larger.end()) {
      drawOut(points, rims[i], *outer, spans);
    } else {
      spanLoop(points, rims[i].vertices, spans.caps);
      spans.holeCount += rims[i].area > kClearance * kClearance ? 1 : 0;
    }
  }
  return spans;
}

}  // namespace voxpipe
