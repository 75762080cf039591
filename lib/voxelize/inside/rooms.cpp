#include "voxpipe/voxelize/inside/rooms.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "voxpipe/voxelize/inside/inside_out.hpp"
#include "voxpipe/voxelize/inside/probes.hpp"
#include "voxpipe/voxelize/inside/wall_sight.hpp"

namespace voxpipe {
namespace {

/// An open shell is a thing, and not a sheet, from this volume / area^1.5 on. A cube has 0.068.
constexpr double kLeastBulk = 0.01;
constexpr int kViews = 256;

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

}  // namespace

bool markRooms(const std::vector<Point>& points, ShelledMesh& mesh) {
  const std::vector<Shell> parts = measureParts(points, mesh);
  const auto mayBeRoom = [](const Shell& part) {
    return part.volume < 0 && part.isNearlyClosed() && !part.isTwoSided();
  };
  if (std::ranges::none_of(parts, mayBeRoom)) return false;

  std::vector<Probe> probes;
  for (std::uint32_t i = 0; i < mesh.shells.size(); ++i) {
    if (!isFurniture(mesh.shells[i])) continue;
    const Vec3 units = mesh.shells[i].centre * double{kUnitsPerCell};
    probes.push_back({{std::llround(units.x), std::llround(units.y), std::llround(units.z)}, i});
  }
  if (probes.empty()) return false;
  arrange(probes);

  const auto forEachWall = [&](auto&& visit) {
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      if (mesh.shellOf[i] == kNoShell || !mayBeRoom(parts[mesh.shellAround(i).part])) continue;
      visit(mesh.shellAround(i).part, triangleAt(points, mesh.turned(i)));
    }
  };
  std::vector<PointBounds> bounds(parts.size());
  forEachWall([&](std::uint32_t part, const Triangle& wall) {
    for (const Point& corner : wall) bounds[part].add(corner);
  });
  // By part and shell. Both ways along x are counted, since one may lead through a door.
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> windings;
  forEachWall([&](std::uint32_t part, const Triangle& wall) {
    PointBounds shadow;
    for (const Point& corner : wall) shadow.add(corner);
    shadow.low[0] = bounds[part].low[0];
    shadow.high[0] = bounds[part].high[0];
    forEachWithin(probes, shadow, [&](const Probe& probe) {
      const int step = windingStep(wall, probe.point) +
                       windingStep(mirroredAbout(wall, probe.point), probe.point);
      if (step != 0 && mesh.shells[probe.shell].part != part) windings[{part, probe.shell}] += step;
    });
  });

  std::vector<double> held(parts.size());
  for (const auto& [pair, winding] : windings) {
    // A larger shell lies around the part, wherever its centre is.
    const double volume = mesh.shells[pair.second].volume;
    if (winding < 0 && volume < -parts[pair.first].volume) held[pair.first] += volume;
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
    if (isFurniture(shell) && shell.isNearlyClosed()) furniture += shell.volume;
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
