#pragma once

#include <functional>
#include <span>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// The points from `low` to `high`, both included. Empty by default.
struct PointBounds {
  Point low{INT64_MAX, INT64_MAX, INT64_MAX};
  Point high{INT64_MIN, INT64_MIN, INT64_MIN};

  void add(const Point& point);
};

/// A point of a shell, at which the shells around it are counted.
struct Probe {
  Point point;
  std::uint32_t shell;
  int winding = 0;
  int openWinding = 0;  // Of the wide-open shells, where those are counted apart.
  int splitAxis = 0;    // Set by arrange.
};

/// Makes a k-d tree in place: the middle probe splits the others along their widest axis.
void arrange(std::span<Probe> probes);

void forEachWithin(std::span<Probe> arranged, const PointBounds& bounds,
                   const std::function<void(Probe&)>& visit);

/// What the triangle adds to the winding number at `point`, along a ray that comes from low x.
int windingStep(Triangle triangle, const Point& point);

}  // namespace voxpipe
