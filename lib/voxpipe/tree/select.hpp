#pragma once

#include <functional>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// What of the region, and of its surface, is in `box`; null if nothing is.
RegionRef clipped(const PlacedRegion& placed, const Box& box);

/// The voxels whose value passes the test, which is called from any thread; without a surface.
Tree selected(const Tree& tree, const std::function<bool(const Value&)>& passes);

}  // namespace voxpipe
