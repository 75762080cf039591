#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// A dropped triangle that is to face as the one that was kept.
struct Duplicate {
  std::uint32_t dropped;
  std::uint32_t kept;
  bool isOpposed;
};

/// Of triangles on the same three vertices, leaves one and sets the rest to kNoCorners. If they
/// face both ways equally, as where two solids meet, it leaves none; unless the whole part is like
/// that, which is how double-sided models are saved.
std::vector<Duplicate> dropDuplicates(std::vector<Corners>& triangles, std::size_t vertexCount);

}  // namespace voxpipe
