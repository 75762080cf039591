#include "voxpipe/voxelize/inside/spanning.hpp"

#include <algorithm>
#include <queue>

#include "voxpipe/geometry/triangulate.hpp"

namespace voxpipe {
namespace {

/// The least area takes time by the cube of the corners, so longer loops are cut down to this.
constexpr std::size_t kMostCorners = 32;
/// From this many corners on, a flat loop is split more quickly as a polygon.
constexpr std::size_t kPolygonCorners = 12;
/// A loop is flat within this share of the side of a square of its area.
constexpr double kFlatness = 0.01;

using Loop = std::vector<std::uint32_t>;

double areaOf(const Vec3& a, const Vec3& b, const Vec3& c) {
  return glm::length(glm::cross(b - a, c - a));
}

/// Barequet and Sharir 1995.
void spanLeast(const std::vector<Point>& points, std::span<const std::uint32_t> loop,
               std::vector<Corners>& caps) {
  const std::size_t count = loop.size();
  std::array<Vec3, kMostCorners> corners;
  for (std::size_t i = 0; i < count; ++i) corners[i] = toVec3(points[loop[i]]);
  // For the corners from i to j: the least area, and the apex of the triangle on that edge.
  std::array<std::array<double, kMostCorners>, kMostCorners> least;
  std::array<std::array<std::uint8_t, kMostCorners>, kMostCorners> apex;
  for (std::size_t i = count - 1; i-- > 0;) {
    least[i][i + 1] = 0;
    for (std::size_t j = i + 2; j < count; ++j) {
      least[i][j] = std::numeric_limits<double>::infinity();
      for (std::size_t k = i + 1; k < j; ++k) {
        const double area = least[i][k] + least[k][j] + areaOf(corners[i], corners[k], corners[j]);
        if (area >= least[i][j]) continue;
        least[i][j] = area;
        apex[i][j] = static_cast<std::uint8_t>(k);
      }
    }
  }
  const auto add = [&](const auto& self, std::size_t i, std::size_t j) -> void {
    if (j - i < 2) return;
    caps.push_back({loop[j], loop[apex[i][j]], loop[i]});
    self(self, i, apex[i][j]);
    self(self, apex[i][j], j);
  };
  add(add, 0, count - 1);
}

/// Cuts off the smallest ear until kMostCorners are left, which also zips up a slit.
Loop cutEars(const std::vector<Point>& points, std::span<const std::uint32_t> loop,
             std::vector<Corners>& caps) {
  struct Corner {
    std::size_t before;
    std::size_t after;
    double area;  // Negative once it is cut off.
  };
  std::vector<Corner> corners(loop.size());
  using Ear = std::pair<double, std::size_t>;
  std::priority_queue<Ear, std::vector<Ear>, std::greater<>> ears;
  const auto measure = [&](std::size_t i) {
    const Vec3 before = toVec3(points[loop[corners[i].before]]);
    const Vec3 after = toVec3(points[loop[corners[i].after]]);
    // The length keeps a straight stretch from becoming one fan of long slivers.
    corners[i].area = areaOf(before, toVec3(points[loop[i]]), after) +
                      glm::distance(before, after) / kUnitsPerCell;
    ears.emplace(corners[i].area, i);
  };
  for (std::size_t i = 0; i < loop.size(); ++i) {
    corners[i] = {(i + loop.size() - 1) % loop.size(), (i + 1) % loop.size(), 0};
    measure(i);
  }
  for (std::size_t left = loop.size(); left > kMostCorners;) {
    const auto [area, i] = ears.top();
    ears.pop();
    const auto [before, after, current] = corners[i];
    if (area != current) continue;
    caps.push_back({loop[after], loop[i], loop[before]});
    corners[i].area = -1;
    corners[before].after = after;
    corners[after].before = before;
    measure(before);
    measure(after);
    --left;
  }
  Loop rest;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    if (corners[i].area >= 0) rest.push_back(loop[i]);
  }
  return rest;
}

bool spanIfFlat(const std::vector<Point>& points, std::span<const std::uint32_t> loop,
                std::vector<Corners>& caps) {
  const Vec3 facing = areaVectorOfLoop(points, loop);
  const double slack = kFlatness * std::sqrt(glm::length(facing));
  const Vec3 normal = unitOrZero(facing);
  std::vector<Vec3> corners;
  for (const std::uint32_t vertex : loop) {
    corners.push_back(toVec3(points[vertex]) - toVec3(points[loop[0]]));
    if (std::abs(glm::dot(corners.back(), normal)) >= slack) return false;
  }
  const std::vector<Corners> triangles = triangulate(corners);
  // Such a filler means that corners which only seem to meet were taken for one.
  const auto isFiller = [](const Corners& triangle) { return triangle[1] == triangle[2]; };
  if (std::ranges::any_of(triangles, isFiller)) return false;
  for (const auto& [a, b, c] : triangles) caps.push_back({loop[c], loop[b], loop[a]});
  return true;
}

}  // namespace

Vec3 areaVectorOfLoop(const std::vector<Point>& points, std::span<const std::uint32_t> loop) {
  Vec3 sum(0);
  for (std::size_t i = 2; i < loop.size(); ++i) {
    sum += areaVector(triangleAt(points, {loop[0], loop[i - 1], loop[i]}));
  }
  return sum;
}

void spanLoop(const std::vector<Point>& points, std::span<const std::uint32_t> loop,
              std::vector<Corners>& caps) {
  if (loop.size() < 3) return;
  if (loop.size() >= kPolygonCorners && spanIfFlat(points, loop, caps)) return;
  if (loop.size() <= kMostCorners) return spanLeast(points, loop, caps);
  spanLeast(points, cutEars(points, loop, caps), caps);
}

}  // namespace voxpipe
