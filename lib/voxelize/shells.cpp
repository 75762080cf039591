#include "voxpipe/voxelize/shells.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "voxpipe/voxelize/raster.hpp"

namespace voxpipe {
namespace {

struct Probe {
  Point point;
  std::uint32_t shell;
  /// Of the shells that are larger than its own.
  int winding = 0;
};

/// For each nearly closed shell, its six outermost vertices, drawn in a little so that they do not
/// lie on a shell that it touches. Sorted by y.
std::vector<Probe> placeProbes(const std::vector<Point>& points,
                               const std::vector<Corners>& triangles,
                               const std::vector<std::uint32_t>& shellOf,
                               const std::vector<Shell>& shells) {
  using Extremes = std::array<const Point*, 6>;
  std::vector<Extremes> extremes(shells.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    if (shellOf[i] == kNoShell || !shells[shellOf[i]].isNearlyClosed()) continue;
    for (const std::uint32_t corner : triangles[i]) {
      for (int side = 0; side < 6; ++side) {
        const auto reach = [&](const Point& p) { return side < 3 ? p[side] : -p[side - 3]; };
        const Point*& best = extremes[shellOf[i]][side];
        if (best == nullptr || reach(points[corner]) > reach(*best)) best = &points[corner];
      }
    }
  }
  std::vector<Probe> probes;
  for (std::uint32_t shell = 0; shell < shells.size(); ++shell) {
    if (!shells[shell].isNearlyClosed()) continue;
    const Extremes& outermost = extremes[shell];
    for (const Point* extreme : outermost) {
      Point point = *extreme;
      for (int axis = 0; axis < 3; ++axis) {
        const std::int64_t centre = ((*outermost[axis])[axis] + (*outermost[axis + 3])[axis]) / 2;
        point[axis] += (centre - point[axis]) / 64;
      }
      probes.push_back({point, shell});
    }
  }
  std::ranges::sort(probes, {}, [](const Probe& probe) { return probe.point[1]; });
  return probes;
}

/// What the triangle adds to the winding number at `point`.
int windingStep(Triangle triangle, const Point& point) {
  // The point becomes the centre of cell (0, 0, 0).
  for (Point& corner : triangle) {
    for (int axis = 0; axis < 3; ++axis) corner[axis] += kUnitsPerCell / 2 - point[axis];
  }
  return windingStepAtFirstCell(triangle);
}

}  // namespace

std::vector<bool> findInsideOut(const ShelledMesh& mesh) {
  const std::vector<Point>& points = mesh.points;
  const std::vector<Shell>& shells = mesh.shells;
  std::vector<bool> isInsideOut(shells.size());
  if (std::ranges::none_of(shells,
                           [](const Shell& s) { return s.isNearlyClosed() && s.volume < 0; })) {
    return isInsideOut;
  }

  std::vector<Probe> probes = placeProbes(points, mesh.triangles, mesh.shellOf, shells);
  // The open shells with their caps count as one, larger than any other.
  const auto cross = [&](const Corners& corners, const Shell& shell) {
    const Triangle triangle = triangleAt(points, corners);
    const auto [lowY, highY] = std::minmax({triangle[0][1], triangle[1][1], triangle[2][1]});
    const auto [lowZ, highZ] = std::minmax({triangle[0][2], triangle[1][2], triangle[2][2]});
    auto probe =
        std::ranges::lower_bound(probes, lowY, {}, [](const Probe& p) { return p.point[1]; });
    for (; probe != probes.end() && probe->point[1] <= highY; ++probe) {
      if (probe->point[2] < lowZ || probe->point[2] > highZ) continue;
      if (!shell.isNearlyClosed() ||
          std::abs(shell.volume) > std::abs(shells[probe->shell].volume)) {
        probe->winding += windingStep(triangle, probe->point);
      }
    }
  };
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const auto [a, b, c] = mesh.triangles[i];
    if (mesh.shellOf[i] != kNoShell) {
      cross(mesh.isTurned[i] != 0 ? Corners{a, c, b} : Corners{a, b, c}, shells[mesh.shellOf[i]]);
    }
  }
  std::unordered_map<std::uint32_t, std::uint32_t> shellAtRim;
  for (const ShellEdge& open : mesh.openEdges) shellAtRim[open.edge.from] = open.shell;
  for (const Cap& cap : mesh.caps) cross(cap.corners, shells[shellAtRim[cap.corners[0]]]);

  std::vector<int> votes(shells.size());
  for (const Probe& probe : probes) votes[probe.shell] += std::clamp(probe.winding, -1, 1);
  for (std::size_t i = 0; i < shells.size(); ++i) {
    isInsideOut[i] = shells[i].isNearlyClosed() &&
                     (std::abs(votes[i]) == 6 ? votes[i] < 0 : shells[i].volume < 0);
  }
  return isInsideOut;
}

}  // namespace voxpipe
