#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/inside/topology.hpp"

namespace voxpipe {

/// A dropped triangle, and the copy that was chosen over it.
struct Duplicate {
  std::uint32_t dropped;
  std::uint32_t kept;
  bool isOpposed;
};

struct Duplicates {
  std::vector<Duplicate> dropped;
  /// The triangles, dropped or kept, of which a copy faces the other way.
  std::vector<std::uint32_t> twins;
};

/// Of faces on the same vertices, leaves one and sets the rest to kNoCorners. A face is a triangle,
/// or a quad whose copies are split differently.
///
/// Where the copies face both ways equally, they are a wall between two solids, and all go; or part
/// of a double-sided model, and one stays. The one-sided faces around them tell which.
/// `edges` is the table of `triangles` as they come in.
Duplicates dropDuplicates(const std::vector<Point>& points, std::vector<Corners>& triangles,
                          const EdgeTable& edges);

}  // namespace voxpipe
