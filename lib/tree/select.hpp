#pragma once

#include <functional>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// The voxels of the region that are in `box`; null if none are.
RegionRef clipped(const PlacedRegion& placed, const Box& box);

/// The voxels whose value passes the test, which is called from any thread.
Tree selected(const Tree& tree, const std::function<bool(const Value&)>& passes);

}  // namespace voxpipe
