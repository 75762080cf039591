#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

/// A triangle that helps to close a hole. It sets no cells.
struct Cap {
  Corners corners;
  /// Bit i: the edge from corner i to the next is on the hole's rim.
  std::uint8_t rimEdges;
  /// False for a crack or pinhole, too small to change what is inside.
  bool matters;
  bool startsHole;
};

/// Spans each loop of open edges with triangles, quickly and in no particular shape: for a winding
/// number from which the caps are taken away again, or for small holes.
std::vector<Cap> capHoles(const std::vector<Point>& points, const ShelledMesh& mesh);

}  // namespace voxpipe
