#include "voxpipe/voxelize/shells.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_map>

#include "voxpipe/voxelize/raster.hpp"

namespace voxpipe {
namespace {

constexpr std::array kAxes{0, 1, 2};

struct Bounds {
  Point low{INT64_MAX, INT64_MAX, INT64_MAX};
  Point high{INT64_MIN, INT64_MIN, INT64_MIN};

  void add(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
};

struct Probe {
  Point point;
  std::uint32_t shell;
  /// Of the shells that are larger than its own.
  int winding = 0;
  int splitAxis = 0;
};

/// Makes a k-d tree in place: the middle probe splits the others along their widest axis.
void arrange(std::span<Probe> probes) {
  if (probes.size() < 2) return;
  Bounds bounds;
  for (const Probe& probe : probes) bounds.add(probe.point);
  const int axis =
      *std::ranges::max_element(kAxes, {}, [&](int i) { return bounds.high[i] - bounds.low[i]; });
  const std::size_t middle = probes.size() / 2;
  std::ranges::nth_element(probes, probes.begin() + std::ssize(probes) / 2, {},
                           [&](const Probe& probe) { return probe.point[axis]; });
  probes[middle].splitAxis = axis;
  arrange(probes.first(middle));
  arrange(probes.subspan(middle + 1));
}

template <class Visit>
void forEachWithin(std::span<Probe> arranged, const Bounds& bounds, const Visit& visit) {
  if (arranged.empty()) return;
  const std::size_t middle = arranged.size() / 2;
  Probe& probe = arranged[middle];
  const auto isAboveLow = [&](int axis) { return probe.point[axis] >= bounds.low[axis]; };
  const auto isBelowHigh = [&](int axis) { return probe.point[axis] <= bounds.high[axis]; };
  if (std::ranges::all_of(kAxes, isAboveLow) && std::ranges::all_of(kAxes, isBelowHigh))
    visit(probe);
  if (isAboveLow(probe.splitAxis)) forEachWithin(arranged.first(middle), bounds, visit);
  if (isBelowHigh(probe.splitAxis)) forEachWithin(arranged.subspan(middle + 1), bounds, visit);
}

/// A shell's outermost vertices, towards +x, +y, +z, -x, -y and -z.
using Extremes = std::array<const Point*, 6>;

/// Only for the shells that are nearly closed.
std::vector<Extremes> findExtremes(const ShelledMesh& mesh) {
  std::vector<Extremes> extremes(mesh.shells.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const std::uint32_t shell = mesh.shellOf[i];
    if (shell == kNoShell || !mesh.shells[shell].isNearlyClosed()) continue;
    for (const std::uint32_t corner : mesh.triangles[i]) {
      for (int side = 0; side < 6; ++side) {
        const auto reach = [&](const Point& p) { return side < 3 ? p[side] : -p[side - 3]; };
        const Point*& best = extremes[shell][side];
        if (best == nullptr || reach(mesh.points[corner]) > reach(*best))
          best = &mesh.points[corner];
      }
    }
  }
  return extremes;
}

/// At the extremes, drawn in a little so that they do not lie on a shell that theirs touches.
std::vector<Probe> placeProbes(const std::vector<Extremes>& extremes) {
  std::vector<Probe> probes;
  for (std::uint32_t shell = 0; shell < extremes.size(); ++shell) {
    const Extremes& outermost = extremes[shell];
    if (outermost[0] == nullptr) continue;
    for (const Point* extreme : outermost) {
      Point point = *extreme;
      for (int axis = 0; axis < 3; ++axis) {
        const std::int64_t centre = ((*outermost[axis])[axis] + (*outermost[axis + 3])[axis]) / 2;
        point[axis] += (centre - point[axis]) / 64;
      }
      probes.push_back({point, shell});
    }
  }
  arrange(probes);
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

  const std::vector<Extremes> extremes = findExtremes(mesh);
  std::vector<Probe> probes = placeProbes(extremes);
  // The open shells with their caps count as one, larger than any other.
  const auto cross = [&](const Corners& corners, std::uint32_t shell) {
    const Triangle triangle = triangleAt(points, corners);
    const bool isClosed = shells[shell].isNearlyClosed();
    Bounds shadow;
    for (const Point& corner : triangle) shadow.add(corner);
    // Beyond a closed shell, its crossings add up to nothing.
    shadow.high[0] = isClosed ? (*extremes[shell][0])[0] : INT64_MAX;
    forEachWithin(probes, shadow, [&](Probe& probe) {
      if (!isClosed || std::abs(shells[shell].volume) > std::abs(shells[probe.shell].volume)) {
        probe.winding += windingStep(triangle, probe.point);
      }
    });
  };
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const auto [a, b, c] = mesh.triangles[i];
    if (mesh.shellOf[i] != kNoShell) {
      cross(mesh.isTurned[i] != 0 ? Corners{a, c, b} : Corners{a, b, c}, mesh.shellOf[i]);
    }
  }
  std::unordered_map<std::uint32_t, std::uint32_t> shellAtRim;
  for (const ShellEdge& open : mesh.openEdges) shellAtRim[open.edge.from] = open.shell;
  for (const Cap& cap : mesh.caps) cross(cap.corners, shellAtRim[cap.corners[0]]);

  std::vector<int> votes(shells.size());
  for (const Probe& probe : probes) votes[probe.shell] += std::clamp(probe.winding, -1, 1);
  for (std::size_t i = 0; i < shells.size(); ++i) {
    isInsideOut[i] = shells[i].isNearlyClosed() &&
                     (std::abs(votes[i]) == 6 ? votes[i] < 0 : shells[i].volume < 0);
  }
  return isInsideOut;
}

}  // namespace voxpipe
