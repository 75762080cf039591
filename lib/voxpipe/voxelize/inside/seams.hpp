#pragma once

#include <vector>

#include "voxpipe/voxelize/inside/rims.hpp"
#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// An open edge, with what sewing needs to know of it.
struct RimEdge {
  OpenEdge edge;
  Vec3 normal;  // Of its face.
  std::uint32_t loop;
  /// Twice its loop's area over its length, in cells: the radius of a round hole.
  double width;
  bool isTwoSided;
};

/// A stretch along which two rims run side by side, in opposite directions. If both take the way
/// from the vertex `start` to the vertex `end`, they cancel there.
struct Seam {
  std::uint32_t forward;  // Indices of rim edges. This one runs from `start` to `end`.
  std::uint32_t backward;
  std::uint32_t start;
  std::uint32_t end;
};

/// Finds the cracks between panels: gaps that are narrow beside the holes which they would join.
/// `rims` are in the order of their loops. With `joinsSkins`, faces that lie back to back are
/// joined across a wider gap, as the two skins of a wall are round a door.
std::vector<Seam> findSeams(const std::vector<Point>& points, const std::vector<RimEdge>& rims,
                            bool joinsSkins);

}  // namespace voxpipe
