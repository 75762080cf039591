#pragma once

#include <atomic>

#include "voxpipe/ops/ops.hpp"

namespace voxpipe {

/// The region at `key` of a set operation on two windows with Channel::kSurface.
/// Sets `hasLostHole` if a part of `b` is too thin to be subtracted.
RegionRef combineWithSurfaces(SetOperation operation, const Tree& a, const Tree& b, Coord key,
                              std::atomic<bool>& hasLostHole);

}  // namespace voxpipe
