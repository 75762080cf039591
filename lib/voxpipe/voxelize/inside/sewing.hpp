#pragma once

#include <vector>

#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

/// A mesh whose cracks are closed. Each edge and cap names one of the shells that it belongs with.
struct SewnMesh {
  struct Edge {
    OpenEdge edge;
    std::uint32_t shell;
    std::uint32_t triangle;  // The face that it runs along.
  };
  struct Cap {
    Corners corners;
    std::uint32_t shell;
  };

  /// For each shell, the first of those that parts and seams join it to.
  std::vector<std::uint32_t> firstShellOf;
  std::vector<Cap> caps;
  std::vector<Edge> openEdges;
  /// The pairs of rims that were joined.
  std::size_t seamCount = 0;
};

SewnMesh sewCracks(const std::vector<Point>& points, const ShelledMesh& mesh);

}  // namespace voxpipe
