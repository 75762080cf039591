#pragma once

#include "voxpipe/ops/ops.hpp"

namespace voxpipe {

/// All within `distance` cells of the solid; or if that is negative, all deeper in it than that. It
/// is at most kMaxMorphSteps in size. The result has Channel::kSurface if the tree has; without,
/// the surface is estimated and a cell is set if its centre is inside.
Tree offset(const Tree& tree, double distance, const Progress& progress = ignoreProgress);

}  // namespace voxpipe
