#include "voxpipe/voxelize/inside/rooms.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "voxpipe/core/buckets.hpp"
#include "voxpipe/voxelize/inside/inside_out.hpp"
#include "voxpipe/voxelize/inside/probes.hpp"
#include "voxpipe/voxelize/inside/wall_sight.hpp"

namespace voxpipe {
namespace {

/// An open shell is a thing, and not a sheet, from this volume / area^1.5 on. A cube has 0.068.
constexpr double kLeastBulk = 0.01;
constexpr int kViews = 256;
/// For each piece of furniture. It is in a room if two thirds are.
constexpr int kProbes = 12;

bool isFurniture(const Shell& shell) {
  const double least = shell.isNearlyClosed() ? 0 : kLeastBulk * shell.area * std::sqrt(shell.area);
  return !shell.isTwoSided() && shell.volume > least;
}

/// Each part as if it were one shell, at the index of its first.
std::vector<Shell> measureParts(const std::vector<Point>& points, const ShelledMesh& mesh) {
  std::vector<Shell> parts(mesh.shells.size());
  for (const Shell& shell : mesh.shells) {
    Shell& part = parts[shell.part];
    part.area += shell.area;
    part.twoSidedArea += shell.twoSidedArea;
    part.volume += shell.volumeAbout(mesh.shells[shell.part].centre);
  }
  for (const auto& [edge, triangle] : mesh.openEdges) {
    parts[mesh.shellAround(triangle).part].rimLength +=
        glm::distance(toVec3(points[edge.from]), toVec3(points[edge.to]));
  }
  return parts;
}

Triangle mirroredAbout(Triangle triangle, const Point& point) {
  for (Point& corner : triangle) corner[0] = 2 * point[0] - corner[0];
  return {triangle[0], triangle[2], triangle[1]};
}

bool mayBeRoom(const Shell& part) {
  return part.volume < 0 && part.isNearlyClosed() && !part.isTwoSided();
}

/// Spread by area over each piece, a little way in, so that its underside is not in the floor.
std::vector<Probe> probeFurniture(const std::vector<Point>& points, const ShelledMesh& mesh) {
  constexpr double kDepth = 4.0 / kUnitsPerCell;
  std::vector<Probe> probes;
  std::vector<double> passed(mesh.shells.size());
  std::vector<int> placed(mesh.shells.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const std::uint32_t shell = mesh.shellOf[i];
    if (shell == kNoShell || !isFurniture(mesh.shells[shell])) continue;
    const Triangle triangle = triangleAt(points, mesh.turned(i));
    passed[shell] += glm::length(areaVector(triangle));
    for (int& count = placed[shell];
         (count + 0.5) * mesh.shells[shell].area < passed[shell] * kProbes; ++count) {
      const Vec3 units =
          (pointOf(triangle, spreadWeights(count)) - unitOrZero(areaVector(triangle)) * kDepth) *
          double{kUnitsPerCell};
      probes.push_back(
          {{std::llround(units.x), std::llround(units.y), std::llround(units.z)}, shell});
    }
  }
  arrange(probes);
  return probes;
}

/// By shell, for walls that face inward.
std::map<std::uint32_t, int> countProbesWithin(const std::vector<Point>& points,
                                               const ShelledMesh& mesh,
                                               std::span<const std::uint32_t> walls,
                                               std::span<Probe> probes) {
  std::map<std::uint32_t, int> counts;
  if (walls.empty()) return counts;
  PointBounds bounds;
  for (const std::uint32_t wall : walls) {
    for (const std::uint32_t corner : mesh.triangles[wall]) bounds.add(points[corner]);
  }
  for (const std::uint32_t index : walls) {
    const Triangle wall = triangleAt(points, mesh.turned(index));
    PointBounds shadow;
    for (const Point& corner : wall) shadow.add(corner);
    shadow.low[0] = bounds.low[0];
    shadow.high[0] = bounds.high[0];
    // Both ways along x are counted, since one may lead through a door.
    forEachWithin(probes, shadow, [&](Probe& probe) {
      probe.winding += windingStep(wall, probe.point) +
                       windingStep(mirroredAbout(wall, probe.point), probe.point);
    });
  }
  forEachWithin(probes, bounds, [&](Probe& probe) {
    if (std::exchange(probe.winding, 0) < 0) ++counts[probe.shell];
  });
  return counts;
}

}  // namespace

bool markRooms(const std::vector<Point>& points, ShelledMesh& mesh) {
  const std::vector<Shell> parts = measureParts(points, mesh);
  if (std::ranges::none_of(parts, mayBeRoom)) return false;
  std::vector<Probe> probes = probeFurniture(points, mesh);
  if (probes.empty()) return false;

  const Buckets<std::uint32_t> wallsOf(parts.size(), [&](const auto& add) {
    for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
      if (mesh.shellOf[i] != kNoShell && mayBeRoom(parts[mesh.shellAround(i).part])) {
        add(mesh.shellAround(i).part, i);
      }
    }
  });
  std::vector<double> held(parts.size());
  for (std::uint32_t part = 0; part < parts.size(); ++part) {
    for (const auto& [shell, count] : countProbesWithin(points, mesh, wallsOf[part], probes)) {
      if (3 * count >= 2 * kProbes && mesh.shells[shell].part != part) {
        held[part] += mesh.shells[shell].volume;
      }
    }
  }
  if (std::ranges::max(held) == 0) return false;
  const std::vector<bool> standsFree = findInsideOut(points, mesh, true);
  for (std::size_t i = 0; Shell & shell : mesh.shells) {
    shell.isRoom = (standsFree[i++] || !shell.isNearlyClosed()) && held[shell.part] > 0 &&
                   2 * held[shell.part] < -parts[shell.part].volume;
  }
  return std::ranges::any_of(mesh.shells, &Shell::isRoom);
}

bool looksInsideOut(const std::vector<Point>& points, const ShelledMesh& mesh) {
  double volume = 0;
  double furniture = 0;
  for (const Shell& shell : mesh.shells) {
    volume += shell.volumeAbout(mesh.shells[0].centre);
    if (isFurniture(shell)) furniture += shell.volume;
  }
  if (volume >= 0 || (furniture > 0 && 2 * furniture < -volume)) return false;

  // From afar toward points of the surface, spread by area.
  const Sight sight = sightOfWalls(points, mesh);
  double area = 0;
  for (const Shell& shell : mesh.shells) area += shell.area;
  double passed = 0;
  int views = 0;
  int fronts = 0;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    if (mesh.shellOf[i] == kNoShell) continue;
    const Triangle triangle = triangleAt(points, mesh.triangles[i]);
    passed += glm::length(areaVector(triangle));
    for (; views < kViews && (views + 0.5) * area < passed * kViews; ++views) {
      const Vec3& direction = spreadDirection(views);
      const Vec3 from =
          pointOf(triangle, spreadWeights(3 * views)) - direction * (2 * sight.radius());
      const std::optional<Sight::Hit> hit = sight.firstHit(from, direction);
      fronts += hit && !isBack(mesh, *hit) ? 1 : 0;
    }
  }
  return fronts <= views * kSmallHoleShare;
}

}  // namespace voxpipe
