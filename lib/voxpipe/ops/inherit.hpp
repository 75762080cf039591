#pragma once

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// Gives the voxels of `fine` the values of `coarse`, whose cells are 1 << `levels` times as large.
/// Those with a normal count as surface: they keep their vertex, and take the rest from the nearest
/// visible coarse voxel.
Stream inheritValues(Stream fine, Tree coarse, int levels);

}  // namespace voxpipe
