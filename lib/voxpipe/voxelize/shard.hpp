#pragma once

#include "voxpipe/voxelize/scene.hpp"

namespace voxpipe {

/// The region keys from `first` up to but not including `end`, in stream order.
struct KeyRange {
  Coord first;
  Coord end;
};

/// Throws Error unless it is one of its count.
void validate(const Shard& shard);

/// Cuts the stream into stretches of about equal surface, and returns that of the scene's shard.
KeyRange shareOfRegions(const Scene& scene);

}  // namespace voxpipe
