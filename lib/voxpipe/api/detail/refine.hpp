#pragma once

#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe::api {

/// The tree in cells that are halved `levels` times. They follow its surface if it has one, and
/// else its hybrid mesh. Throws Error beyond `maxSurface`.
Stream refineTree(Tree coarse, int levels, double maxSurface, const Progress& progress);

}  // namespace voxpipe::api
