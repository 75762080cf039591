#pragma once

#include "voxpipe/voxelize/inside/brick_volume.hpp"

namespace voxpipe {

/// The cells from the layer y = `floor` up to the highest cell of `surface` above or at them.
BrickVolume fillGround(const BrickVolume& surface, std::int32_t floor);

}  // namespace voxpipe
