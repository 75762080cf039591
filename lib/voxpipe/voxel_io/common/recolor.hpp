#pragma once

#include "voxpipe/voxel_io/common/palette.hpp"

namespace voxpipe {

/// The region with each colour as the palette's nearest; alpha stays. With `dither`, as one of two
/// that mix to it, chosen by the cell alone.
RegionRef withPalette(const Region& region, const Palette& palette, bool dither = false);

Tree withPalette(const Tree& tree, const Palette& palette, bool dither);

}  // namespace voxpipe
