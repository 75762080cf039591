#pragma once

#include "voxpipe/voxelize/inside/brick_volume.hpp"

namespace voxpipe {

/// The cells that a cube of `close` + 1 cells cannot cover, if it slides in from afar and never
/// meets a cell of `surface`. `surface` has no full runs.
BrickVolume fillOuter(BrickVolume surface, int close);

}  // namespace voxpipe
