#include "voxpipe/surface/cube_planes.hpp"

#include <algorithm>

#include "voxpipe/geometry/best_triangulation.hpp"
#include "voxpipe/geometry/separation.hpp"

namespace voxpipe {
namespace {

/// In cells.
constexpr double kOnPlane = 0.03;
constexpr std::size_t kLongestLoop = 14;
constexpr double kNever = 1e9;

bool shareAFace(const Vec3& a, const Vec3& b) {
  for (int axis = 0; axis < 3; ++axis) {
    if (a[axis] == b[axis] && (a[axis] == 0 || a[axis] == 1)) return true;
  }
  return false;
}

/// From a point in the cube, the loop is seen as a simple curve. Triangles that all show it the
/// same side then cover what that encloses just once.
bool isSeenWhole(const Cube& cube, std::span<const Cube::Triangle> triangles, const Vec3& eye) {
  double lowest = kNever;
  double highest = -kNever;
  for (const auto& [a, b, c] : triangles) {
    const TriangleCorners corners{cube.vertices[a].place, cube.vertices[b].place,
                                  cube.vertices[c].place};
    // So that rounding cannot turn one, its height counts as well as its distance.
    const double volume =
        glm::dot(glm::cross(corners[1] - corners[0], corners[2] - corners[0]), eye - corners[0]);
    lowest = std::min(lowest, volume / longestSide(corners));
    highest = std::max(highest, volume / longestSide(corners));
  }
  return lowest > cube.margin / 4 || highest < -cube.margin / 4;
}

}  // namespace

bool spanByPlanes(Cube& cube, std::span<const int> loop, const Vec3& apex) {
  const auto at = [&](std::size_t i) { return cube.vertices[loop[i]].place; };
  const auto distance = [&](int plane, const Vec3& point) {
    return std::abs(glm::dot(cube.vertices[plane].normal, point - cube.vertices[plane].place));
  };
  double misfit = 0;
  for (const int plane : loop) misfit = std::max(misfit, distance(plane, apex));
  if (misfit < kOnPlane || loop.size() > kLongestLoop) return false;

  const auto costOf = [&](std::size_t i, std::size_t k, std::size_t j) {
    const double area = glm::length(glm::cross(at(k) - at(i), at(j) - at(i)));
    if ((j - i < loop.size() - 1 && shareAFace(at(i), at(j))) ||
        area < cube.margin * longestSide({at(i), at(k), at(j)})) {
      return kNever;
    }
    double least = kNever;
    for (const int plane : loop) {
      if (cube.vertices[plane].normal == Vec3(0)) continue;
      least = std::min(least, std::max({distance(plane, at(i)), distance(plane, at(k)),
                                        distance(plane, at(j))}));
    }
    return least;
  };
  const std::size_t first = cube.triangles.size();
  const double cost =
      triangulateBest(loop.size(), costOf, [&](std::size_t i, std::size_t k, std::size_t j) {
        cube.triangles.push_back({loop[i], loop[k], loop[j]});
      });
  for (int eye = 0; eye < 27 && cost < misfit; ++eye) {
    const Coord place{eye % 3, eye / 3 % 3, eye / 9};
    if (isSeenWhole(cube, std::span(cube.triangles).subspan(first), toVec3(place) * 0.45 + 0.05)) {
      return true;
    }
  }
  cube.triangles.resize(first);
  return false;
}

}  // namespace voxpipe
