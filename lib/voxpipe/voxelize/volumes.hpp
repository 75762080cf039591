#pragma once

#include "voxpipe/voxelize/strips.hpp"

// The fills that follow from the surface's cells, and so need those before any voxel is made.

namespace voxpipe {

/// For Fill::kOuter. Adds to `strips` those that only the fill reaches.
Volumes findOuter(const Scene& scene, Strips& strips);

/// For Fill::kGround, the lowest layer of the surface. Adds to `strips` those that only the fill
/// reaches, or throws Error if its sides would exceed the limit.
std::int32_t layFloor(const Scene& scene, Strips& strips);

/// For the strips with this z key.
Volumes findGround(const Scene& scene, const Strips& strips, std::int32_t z, std::int32_t floor);

}  // namespace voxpipe
