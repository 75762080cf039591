#pragma once

#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// From one grid's space to another's.
Affine mapBetween(const Grid& from, const Grid& to);

/// One region of what resample makes; null if it is empty.
RegionRef resampleRegion(const Tree& source, const Grid& grid, Coord key);

/// As the public resample, but a cell's centre is looked up where `toSource` takes it. That turns,
/// moves, and scales all directions alike.
Stream resample(Tree tree, const Affine& toSource, const Grid& grid, double maxSurface);

}  // namespace voxpipe
