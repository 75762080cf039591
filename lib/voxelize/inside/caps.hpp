#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// An edge that the mesh runs along once more in this direction than in the other.
struct OpenEdge {
  std::uint32_t from;
  std::uint32_t to;
};

/// A triangle that helps to close a hole. It sets no cells.
struct Cap {
  Corners corners;
  /// Bit i: the edge from corner i to the next is on the hole's rim.
  std::uint8_t rimEdges;
  /// False for a crack or pinhole, too small to change what is inside.
  bool matters;
};

/// Joins the open edges into loops and spans each with triangles. `meshArea` is in square cells.
std::vector<Cap> capHoles(const std::vector<Point>& points, std::vector<OpenEdge> edges,
                          double meshArea);

}  // namespace voxpipe
