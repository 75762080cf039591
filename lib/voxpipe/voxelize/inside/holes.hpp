#pragma once

#include <span>
#include <vector>

#include "voxpipe/voxelize/inside/rims.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// The caps of one body.
struct Spans {
  /// A corner from `firstNew` on is one of `newPoints`.
  std::vector<Corners> caps;
  std::vector<Point> newPoints;
  std::uint32_t firstNew = 0;
  /// Of the holes that are wider than a crack.
  int holeCount = 0;

  void appendTo(std::vector<Point>& points, std::vector<Corners>& allCaps) &&;
};

/// Joins a body's open edges into loops, and spans each.
Spans spanRims(const std::vector<Point>& points, std::span<const OpenEdge> edges);

}  // namespace voxpipe
