#pragma once

#include <span>
#include <vector>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// Half the sum of the cross products along a loop of points, in square cells.
Vec3 areaVectorOfLoop(const std::vector<Point>& points, std::span<const std::uint32_t> loop);

/// Appends triangles that run against every edge of the loop, and so close the hole whose rim it
/// is. They are about the least in area that do.
void spanLoop(const std::vector<Point>& points, std::span<const std::uint32_t> loop,
              std::vector<Corners>& caps);

}  // namespace voxpipe
