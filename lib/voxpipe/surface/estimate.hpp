#pragma once

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// A tree that has Channel::kSurface, as it is. Any other gets a smooth one, which has the centre
/// of each voxel inside and of each empty cell outside, and about the volume of the voxels.
Stream withEstimatedSurface(Stream input);

/// As withEstimatedSurface, for a tree that was made without the channel, if `channels` ask for it.
Stream withSurfaceIfIn(ChannelSet channels, Stream input);

}  // namespace voxpipe
