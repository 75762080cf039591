#pragma once

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// `part` has some of the voxels of `whole`. If that has a surface, the result gets what of it lies
/// in those voxels or in the empty cells beside them.
Tree withShareOfSurface(const Tree& part, const Tree& whole);

}  // namespace voxpipe
