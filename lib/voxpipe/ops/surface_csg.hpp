#pragma once

#include "voxpipe/ops/ops.hpp"

namespace voxpipe {

/// The region at `key` of a set operation on two windows with Channel::kSurface.
RegionRef combineWithSurfaces(SetOperation operation, const Tree& a, const Tree& b, Coord key);

}  // namespace voxpipe
