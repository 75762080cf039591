#pragma once

#include "voxpipe/tree/brick_rows.hpp"

namespace voxpipe {

/// For 64 rows, faces = layer & ~cover. Returns one bit for each row that has any.
std::uint64_t exposedFacesKernel(const std::uint64_t* layer, const std::uint64_t* cover,
                                 std::uint64_t* faces);

/// Mirrors the brick's cells in the plane x = y.
void swapXAndYKernel(BrickRows& rows);

}  // namespace voxpipe
