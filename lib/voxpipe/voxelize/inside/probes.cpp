#include "voxpipe/voxelize/inside/probes.hpp"

#include <algorithm>

#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {
namespace {

constexpr std::array kAxes{0, 1, 2};

}  // namespace

void PointBounds::add(const Point& point) {
  for (const int axis : kAxes) {
    low[axis] = std::min(low[axis], point[axis]);
    high[axis] = std::max(high[axis], point[axis]);
  }
}

void arrange(std::span<Probe> probes) {
  if (probes.size() < 2) return;
  PointBounds bounds;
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

void forEachWithin(std::span<Probe> arranged, const PointBounds& bounds,
                   const std::function<void(Probe&)>& visit) {
  if (arranged.empty()) return;
  const std::size_t middle = arranged.size() / 2;
  Probe& probe = arranged[middle];
  const auto isAboveLow = [&](int axis) { return probe.point[axis] >= bounds.low[axis]; };
  const auto isBelowHigh = [&](int axis) { return probe.point[axis] <= bounds.high[axis]; };
  if (std::ranges::all_of(kAxes, isAboveLow) && std::ranges::all_of(kAxes, isBelowHigh)) {
    visit(probe);
  }
  if (isAboveLow(probe.splitAxis)) forEachWithin(arranged.first(middle), bounds, visit);
  if (isBelowHigh(probe.splitAxis)) forEachWithin(arranged.subspan(middle + 1), bounds, visit);
}

int windingStep(Triangle triangle, const Point& point) {
  // The point becomes the centre of cell (0, 0, 0).
  for (Point& corner : triangle) {
    for (int axis = 0; axis < 3; ++axis) corner[axis] += kUnitsPerCell / 2 - point[axis];
  }
  return windingStepAtFirstCell(triangle);
}

}  // namespace voxpipe
