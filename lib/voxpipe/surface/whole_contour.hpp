#pragma once

#include "voxpipe/surface/contour.hpp"

namespace voxpipe {

/// The triangles of one brick. A vertex on its side is in the next brick's too, at the same place.
struct BrickTriangleSet {
  Coord key;
  /// From the centre of the brick's first cell.
  std::vector<glm::vec3> vertices;
  std::vector<Corners> triangles;
  /// For each triangle, packed: that of the surface there, which a sliver's own may be far from.
  std::vector<std::uint32_t> normals;
  /// Only if they were asked for: the packed normal of each corner of each triangle in turn.
  std::vector<std::uint32_t> cornerNormals{};
};

/// Of a tree with Channel::kSurface, for measuring and sampling: finer than a mesh to look at.
std::vector<BrickTriangleSet> contourWhole(const Tree& tree, bool withCornerNormals = false);

}  // namespace voxpipe
