#pragma once

#include "voxpipe/voxelize/scene.hpp"

namespace voxpipe {

/// The region keys from `first` up to but not including `end`, in stream order.
struct KeyRange {
  Coord first;
  Coord end;
};

/// Cuts the stream into stretches of about equal surface, and returns that of the scene's shard.
KeyRange shareOfRegions(const Scene& scene);

}  // namespace voxpipe
