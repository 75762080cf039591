#pragma once

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// The region at `key` of `source` as resample() puts it on `grid`; null if it is empty.
RegionRef resampleRegion(const Tree& source, const Grid& grid, Coord key);

}  // namespace voxpipe
