#include "voxpipe/voxelize/paint/surface_features.hpp"

#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/convex_polygon.hpp"
#include "voxpipe/tree/mask.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

/// The cosine of 35 degrees, from which a fold is sharp and a bend of a sharp edge is a corner.
constexpr double kSharpCosine = 0.819;

Vec3 faceNormal(const Mesh& mesh, std::size_t triangle) {
  const auto& [a, b, c] = mesh.triangles[triangle];
  return unitOrZero(
      glm::cross(mesh.positions[b] - mesh.positions[a], mesh.positions[c] - mesh.positions[a]));
}

bool isSharp(const Mesh& mesh, std::span<const EdgeUse> uses) {
  if (uses.size() != 2) return true;
  const Vec3 first = faceNormal(mesh, uses[0].triangle());
  const Vec3 second = faceNormal(mesh, uses[1].triangle());
  return first != Vec3(0) && second != Vec3(0) && glm::dot(first, second) < kSharpCosine;
}

bool isInCell(const Vec3& fromCentre) {
  const Vec3 reach = glm::abs(fromCentre);
  return std::max({reach.x, reach.y, reach.z}) <= 0.5 + 1e-9;
}

/// Both ends are relative to the cell's centre. Lies outside the cell if the edge does.
Vec3 nearestOfEdgeInCell(const Vec3& from, const Vec3& to) {
  double first = 0;
  double last = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double run = to[axis] - from[axis];
    if (run == 0) continue;
    const auto [enter, leave] = std::minmax({(-0.5 - from[axis]) / run, (0.5 - from[axis]) / run});
    first = std::max(first, enter);
    last = std::min(last, leave);
  }
  const double nearest = nearestOnSegment(Vec3(0), from, to);
  return from + (to - from) * (first <= last ? std::clamp(nearest, first, last) : nearest);
}

}  // namespace

SurfaceNormals::SurfaceNormals(const Mesh& mesh, const std::vector<Corners>& welded, Normals kind)
    : kind_(kind) {
  if (kind == Normals::kFlat) return;
  std::vector<Vec3> sums(mesh.positions.size(), Vec3(0));
  for (std::size_t triangle = 0; triangle < welded.size(); ++triangle) {
    throwIfCancelledAt(triangle);
    const Corners& corners = mesh.triangles[triangle];
    for (int i = 0; i < 3; ++i) {
      // Max's weights (1999) are exact for a ball, however it is divided.
      const Vec3 a = mesh.positions[corners[(i + 1) % 3]] - mesh.positions[corners[i]];
      const Vec3 b = mesh.positions[corners[(i + 2) % 3]] - mesh.positions[corners[i]];
      const double scale = glm::dot(a, a) * glm::dot(b, b);
      if (scale > 0) sums[welded[triangle][i]] += glm::cross(a, b) / scale;
    }
  }
  computed_.resize(sums.size());
  for (std::size_t triangle = 0; triangle < welded.size(); ++triangle) {
    throwIfCancelledAt(triangle);
    for (int i = 0; i < 3; ++i) {
      computed_[mesh.triangles[triangle][i]] = unitOrZero(sums[welded[triangle][i]]);
    }
  }
}

Vec3 SurfaceNormals::at(const Mesh& mesh, std::size_t triangle, const Vec2& weights,
                        bool isReversed) const {
  const auto blend = [&](const std::vector<glm::vec3>& normals, const Corners& corners) {
    return unitOrZero(normals[corners[0]]) * (1 - weights.x - weights.y) +
           unitOrZero(normals[corners[1]]) * weights.x +
           unitOrZero(normals[corners[2]]) * weights.y;
  };
  Vec3 normal(0);
  if (kind_ == Normals::kSmooth) {
    if (mesh.hasNormals(triangle)) normal = blend(mesh.normals, mesh.triangleNormals[triangle]);
    if (normal != Vec3(0)) return normal;
    normal = blend(computed_, mesh.triangles[triangle]);
  }
  if (normal == Vec3(0)) normal = faceNormal(mesh, triangle);
  return isReversed ? -normal : normal;
}

std::vector<Sharpness> findSharpness(const Mesh& mesh, const std::vector<Corners>& welded) {
  struct Meeting {
    int edges = 0;
    glm::vec3 directions{0};
  };
  std::vector<Sharpness> sharpness(welded.size());
  std::vector<Meeting> meetings(mesh.positions.size());
  EdgeTable(welded, mesh.positions.size())
      .forEachEdge([&](std::uint32_t low, std::span<const EdgeUse> uses) {
        if (!isSharp(mesh, uses)) return;
        for (const EdgeUse& use : uses) {
          sharpness[use.triangle()] |= static_cast<Sharpness>(1 << use.side());
        }
        const std::uint32_t high = uses[0].highVertex;
        const glm::vec3 direction = unitOrZero(mesh.positions[high] - mesh.positions[low]);
        meetings[low] = {meetings[low].edges + 1, meetings[low].directions + direction};
        meetings[high] = {meetings[high].edges + 1, meetings[high].directions - direction};
      });
  for (std::size_t triangle = 0; triangle < welded.size(); ++triangle) {
    throwIfCancelledAt(triangle);
    for (int i = 0; i < 3; ++i) {
      // Two edges that run straight on have directions that cancel.
      const auto& [edges, directions] = meetings[welded[triangle][i]];
      if (edges > 2 || glm::dot(directions, directions) > 2 - 2 * kSharpCosine) {
        sharpness[triangle] |= static_cast<Sharpness>(8 << i);
      }
    }
  }
  return sharpness;
}

CellVertex findCellVertex(const TriangleFrame& frame, Sharpness sharpness, const Vec3& centre) {
  const Vec3 first = frame.corner - centre;
  const std::array corners{first, first + frame.first, first + frame.second};
  const Vec3 nearest = frame.pointAt(frame.nearestWeights(centre)) - centre;
  CellVertex best{CellVertex::kOutside, glm::dot(nearest, nearest), nearest};
  const auto offer = [&](CellVertex::Kind kind, const Vec3& point) {
    if (isInCell(point)) best = std::min(best, CellVertex{kind, glm::dot(point, point), point});
  };

  offer(CellVertex::kFace, nearest);
  forEachBit(sharpness >> 3, [&](int i) { offer(CellVertex::kCorner, corners[i]); });
  forEachBit(sharpness & 7U, [&](int i) {
    offer(CellVertex::kEdge, nearestOfEdgeInCell(corners[i], corners[(i + 1) % 3]));
  });
  if (best.kind == CellVertex::kOutside) {
    const ConvexPolygon part = ConvexPolygon(corners[0], corners[1], corners[2]).inCell(Vec3(-0.5));
    Vec3 sum(0);
    for (const Vec3& corner : part.corners()) sum += corner;
    if (!part.empty()) offer(CellVertex::kFace, sum / static_cast<double>(part.corners().size()));
  }
  return best;
}

}  // namespace voxpipe
