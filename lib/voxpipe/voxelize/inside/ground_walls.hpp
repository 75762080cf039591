#pragma once

#include "voxpipe/voxelize/inside/walls.hpp"

namespace voxpipe {

/// The walls of all that lies below some triangle and above the bottom of the layer `floor`.
/// `triangles` are welded, and those with a repeated corner take no part. Appends to `points`.
Walls wallsOfGround(std::vector<Point>& points, std::vector<Corners> triangles, std::int32_t floor);

}  // namespace voxpipe
