// A loop on the boundary of a convex body, joined to one point within, cannot cross itself. So a
// cube with one loop needs no test. With several, the fans are tested against each other, and give
// way to plainer ones.

#include <algorithm>

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include "voxpipe/geometry/separation.hpp"
#include "voxpipe/surface/cube_hub.hpp"
#include "voxpipe/surface/cube_planes.hpp"

namespace voxpipe {
namespace {

using Loop = std::span<const int>;

Vec3 meanOf(const Cube& cube, Loop loop) {
  Vec3 sum(0);
  for (const int vertex : loop) sum += cube.vertices[vertex].place;
  return sum / static_cast<double>(loop.size());
}

bool hasCrease(const Cube& cube, Loop loop) {
  return std::ranges::any_of(loop, [&](int vertex) { return cube.vertices[vertex].isCrease; });
}

/// Toward the air, of unit length.
Vec3 facingOf(const Cube& cube, Loop loop) {
  Vec3 sum(0);
  for (const int vertex : loop) {
    const Cube::Vertex& from = cube.vertices[vertex];
    sum += glm::cross(from.place, cube.vertices[from.next].place);
  }
  return unitOrZero(sum);
}

/// Least squares, held back toward the middle of the loop's bends by `damping` (Ju et al. 2002).
Vec3 fitPlanes(const Cube& cube, Loop loop, double damping) {
  constexpr double kWeightOfBend = 16;
  Vec3 start(0);
  double weights = 0;
  glm::dmat3 matrix(0);
  Vec3 offsets(0);
  for (const int number : loop) {
    const Cube::Vertex& vertex = cube.vertices[number];
    const double weight = vertex.kind == Cube::Vertex::kOnFace ? kWeightOfBend : 1;
    start += vertex.place * weight;
    weights += weight;
    matrix += glm::outerProduct(vertex.normal, vertex.normal);
    offsets += vertex.normal * glm::dot(vertex.normal, vertex.place);
  }
  const glm::dmat3 inverse = glm::inverse(matrix + glm::dmat3(damping));
  Vec3 point = start / weights;
  for (int i = 0; i < 3; ++i) point += inverse * (offsets - matrix * point);
  return point;
}

Vec3 keptInside(const Cube& cube, const Vec3& point) {
  return glm::clamp(glm::clamp(point, cube.low, cube.high), cube.margin, 1 - cube.margin);
}

/// On a smooth surface: halfway from the loop's middle to its tangent planes.
Vec3 domeOf(const Cube& cube, Loop loop) {
  Vec3 middle(0);
  double count = 0;
  const auto forEachOnEdge = [&](const auto& visit) {
    for (const int number : loop) {
      if (cube.vertices[number].kind == Cube::Vertex::kOnEdge) visit(cube.vertices[number]);
    }
  };
  forEachOnEdge([&](const Cube::Vertex& vertex) {
    middle += vertex.place;
    count += 1;
  });
  middle /= count;
  Vec3 rise(0);
  forEachOnEdge([&](const Cube::Vertex& vertex) {
    rise += vertex.normal * glm::dot(vertex.normal, vertex.place - middle);
  });
  return middle + rise * (0.6 / count);
}

Vec3 apexOf(const Cube& cube, Loop loop) {
  if (!hasCrease(cube, loop)) return keptInside(cube, domeOf(cube, loop));
  Vec3 point = cornerOf(cube, loop);
  for (const double damping : {0.3, 1.0, 3.0}) {
    if (glm::length(point - keptInside(cube, point)) < 2 * cube.margin) break;
    point = fitPlanes(cube, loop, damping);
  }
  return keptInside(cube, point);
}

/// Whether a fan from one of its own vertices stays off the faces: it has no bend, and passes no
/// face twice.
bool isPlain(const Cube& cube, Loop loop) {
  std::array<int, kDirectionCount> onFace{};
  for (const int number : loop) {
    const Cube::Vertex& vertex = cube.vertices[number];
    if (vertex.kind != Cube::Vertex::kOnEdge) return false;
    const int axis = vertex.where / 4;
    if (++onFace[2 * ((axis + 1) % 3) + (vertex.where & 1)] > 2) return false;
    if (++onFace[2 * ((axis + 2) % 3) + (vertex.where >> 1 & 1)] > 2) return false;
  }
  return true;
}

bool isFlat(const Cube& cube, Loop loop) {
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Cube::Vertex& a = cube.vertices[loop[i]];
    for (const int other : loop.first(i)) {
      const Cube::Vertex& b = cube.vertices[other];
      if (bulgeBetween(a.place, a.normal, b.place, b.normal) >
          kDiagonalTolerances * cube.tolerance) {
        return false;
      }
    }
  }
  return true;
}

void addFan(Cube& cube, Loop loop) {
  for (std::size_t i = 2; i < loop.size(); ++i) {
    cube.triangles.push_back({loop[0], loop[i - 1], loop[i]});
  }
}

void addCone(Cube& cube, Loop loop, const Vec3& apex) {
  const int tip = cube.add(apex);
  for (const int vertex : loop) cube.triangles.push_back({tip, vertex, cube.vertices[vertex].next});
}

/// From the truest to the plainest.
enum class Span { kFitted, kLevel, kBackToBack };

void addSpan(Cube& cube, Loop loop, Span span) {
  if (span == Span::kBackToBack) {
    // For the two sides of a sheet: cones from one point would meet only there.
    const Vec3 middle = meanOf(cube, cube.outline);
    const Vec3 facing = facingOf(cube, loop);
    const double side = glm::dot(meanOf(cube, loop) - middle, facing) < 0 ? -1 : 1;
    addCone(cube, loop, keptInside(cube, middle + facing * (2 * side * cube.margin)));
  } else if (isPlain(cube, loop) && (span == Span::kLevel || isFlat(cube, loop))) {
    addFan(cube, loop);
  } else if (span == Span::kLevel) {
    addCone(cube, loop, keptInside(cube, meanOf(cube, loop)));
  } else if (const Vec3 apex = apexOf(cube, loop);
             !hasCrease(cube, loop) || !spanByPlanes(cube, loop, apex)) {
    addCone(cube, loop, apex);
  }
}

/// Whether the triangles from `first` on are clear of those before.
bool isClear(const Cube& cube, std::size_t first) {
  const auto cornersOf = [&](std::size_t i) {
    const auto& [a, b, c] = cube.triangles[i];
    return TriangleCorners{cube.vertices[a].place, cube.vertices[b].place, cube.vertices[c].place};
  };
  for (std::size_t i = first; i < cube.triangles.size(); ++i) {
    for (std::size_t j = 0; j < first; ++j) {
      if (!areSeparated(cornersOf(i), cornersOf(j), cube.margin / 4)) return false;
    }
  }
  return true;
}

}  // namespace

Vec3 cornerOf(const Cube& cube, Loop loop) { return fitPlanes(cube, loop, 0.05); }

void fillCube(Cube& cube, const std::optional<Vec3>& tip) {
  cube.triangles.clear();
  if (tip) return addCone(cube, cube.outline, *tip);
  for (const Span span : {Span::kFitted, Span::kLevel, Span::kBackToBack}) {
    bool fits = true;
    for (std::size_t i = 0; i < cube.loopEnds.size() && fits; ++i) {
      const std::size_t first = cube.triangles.size();
      addSpan(cube, cube.loop(i), span);
      fits = isClear(cube, first);
    }
    if (fits) return;
    cube.triangles.clear();
    cube.vertices.resize(cube.outline.size());
  }
  spanByHub(cube);
}

}  // namespace voxpipe
