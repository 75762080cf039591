#include "voxpipe/voxelize/inside/inside_out.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "voxpipe/voxelize/inside/caps.hpp"
#include "voxpipe/voxelize/inside/probes.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {
namespace {

/// A corner that lies farthest out on one side of a shell; of several, that of the largest
/// triangle.
struct Extreme {
  std::int64_t reach = INT64_MIN;
  double area = 0;
  Corners corners{};  // That corner first.
};
/// Towards +x, +y, +z, -x, -y and -z.
using Extremes = std::array<Extreme, 6>;

/// Only for the shells that are nearly closed.
std::vector<Extremes> findExtremes(const std::vector<Point>& points, const ShelledMesh& mesh) {
  std::vector<Extremes> extremes(mesh.shells.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const std::uint32_t shell = mesh.shellOf[i];
    if (shell == kNoShell || !mesh.shells[shell].isNearlyClosed()) continue;
    Corners corners = mesh.turned(i);
    const double area = glm::length(areaVector(triangleAt(points, corners)));
    for (int turn = 0; turn < 3; ++turn, corners = {corners[1], corners[2], corners[0]}) {
      const Point& point = points[corners[0]];
      for (int side = 0; side < 6; ++side) {
        const std::int64_t reach = side < 3 ? point[side] : -point[side - 3];
        Extreme& best = extremes[shell][side];
        if (std::pair(reach, area) > std::pair(best.reach, best.area)) {
          best = {reach, area, corners};
        }
      }
    }
  }
  return extremes;
}

/// A little way from the first corner along the triangle, and just inside its shell: so it neither
/// lies on a shell that this one touches, nor leaves a thin wall around it.
Point justInside(const Triangle& triangle, const Shell& shell) {
  // In cells.
  constexpr double kAlong = 0.25;
  constexpr double kDepth = 2.0 / kUnitsPerCell;
  const Vec3 toCentre =
      (toVec3(triangle[1]) + toVec3(triangle[2]) - 2.0 * toVec3(triangle[0])) / 3.0;
  const Vec3 move = toCentre * std::clamp(kAlong / glm::length(toCentre), 1.0 / 64, 1.0) +
                    unitOrZero(areaVector(triangle)) * (shell.volume < 0 ? kDepth : -kDepth);
  Point point = triangle[0];
  for (int axis = 0; axis < 3; ++axis) point[axis] += std::llround(move[axis] * kUnitsPerCell);
  return point;
}

std::vector<Probe> placeProbes(const std::vector<Point>& points, const ShelledMesh& mesh,
                               const std::vector<Extremes>& extremes) {
  std::vector<Probe> probes;
  for (std::uint32_t shell = 0; shell < extremes.size(); ++shell) {
    if (!mesh.shells[shell].isNearlyClosed()) continue;
    for (const Extreme& extreme : extremes[shell]) {
      probes.push_back(
          {justInside(triangleAt(points, extreme.corners), mesh.shells[shell]), shell});
    }
  }
  arrange(probes);
  return probes;
}

/// For each point, the highest x of all that triangles connect it to.
std::vector<std::int64_t> findEndsOfParts(const std::vector<Point>& points,
                                          const ShelledMesh& mesh) {
  SignedSets parts(points.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    if (mesh.shellOf[i] == kNoShell) continue;
    for (const int corner : {1, 2}) parts.join(mesh.triangles[i][0], mesh.triangles[i][corner]);
  }
  std::vector<std::int64_t> ends(points.size(), INT64_MIN);
  for (std::uint32_t i = 0; i < ends.size(); ++i) {
    std::int64_t& end = ends[parts.find(i).root];
    end = std::max(end, points[i][0]);
  }
  for (std::uint32_t i = 0; i < ends.size(); ++i) ends[i] = ends[parts.find(i).root];
  return ends;
}

}  // namespace

std::vector<bool> findInsideOut(const std::vector<Point>& points, const ShelledMesh& mesh,
                                bool trustsOpenShells) {
  const std::vector<Shell>& shells = mesh.shells;
  std::vector<bool> isInsideOut(shells.size());
  if (std::ranges::none_of(shells,
                           [](const Shell& s) { return s.isNearlyClosed() && s.volume < 0; })) {
    return isInsideOut;
  }

  const std::vector<Extremes> extremes = findExtremes(points, mesh);
  const std::vector<std::int64_t> endOfPart = std::ranges::all_of(shells, &Shell::isNearlyClosed)
                                                  ? std::vector<std::int64_t>()
                                                  : findEndsOfParts(points, mesh);
  std::vector<Probe> probes = placeProbes(points, mesh, extremes);
  // A probe counts the shells that are larger than its own. The open ones, with their caps, count
  // as one that is larger than any other.
  const auto cross = [&](const Corners& corners, std::uint32_t shell) {
    if (shells[shell].isRoom) return;
    const Triangle triangle = triangleAt(points, corners);
    const bool isClosed = shells[shell].isNearlyClosed();
    PointBounds shadow;
    for (const Point& corner : triangle) shadow.add(corner);
    // Beyond a closed surface, its crossings add up to nothing.
    shadow.high[0] = isClosed ? extremes[shell][0].reach : endOfPart[corners[0]];
    const auto count = [&](Probe& probe) {
      if (!isClosed || std::abs(shells[shell].volume) > std::abs(shells[probe.shell].volume)) {
        (trustsOpenShells && !isClosed ? probe.openWinding : probe.winding) +=
            windingStep(triangle, probe.point);
      }
    };
    forEachWithin(probes, shadow, std::ref(count));
  };
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    if (mesh.shellOf[i] != kNoShell) cross(mesh.turned(i), mesh.shellOf[i]);
  }
  std::unordered_map<std::uint32_t, std::uint32_t> shellAtRim;
  for (const auto& [edge, triangle] : mesh.openEdges) {
    shellAtRim[edge.from] = mesh.shellOf[triangle];
  }
  for (const Cap& cap : capHoles(points, mesh)) cross(cap.corners, shellAtRim[cap.corners[0]]);

  std::vector<int> votes(shells.size());
  for (const Probe& probe : probes) {
    votes[probe.shell] += std::clamp(probe.winding + std::max(probe.openWinding, 0), -1, 1);
  }
  for (std::size_t i = 0; i < shells.size(); ++i) {
    isInsideOut[i] = shells[i].isNearlyClosed() && !shells[i].isRoom &&
                     (std::abs(votes[i]) == 6 ? votes[i] < 0 : shells[i].volume < 0);
  }
  return isInsideOut;
}

}  // namespace voxpipe
