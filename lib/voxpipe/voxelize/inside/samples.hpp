#pragma once

#include <span>
#include <vector>

#include "voxpipe/geometry/sight.hpp"

namespace voxpipe {

/// Points spread by volume through a closed surface, where its winding number has one sign.
/// A side that is nowhere found to be half a cell thick gets none.
struct VolumeSamples {
  std::vector<Vec3> positive;
  std::vector<Vec3> negative;
};

/// `faces` are in cells. It draws `count` lines through them, so its time is their product.
VolumeSamples sampleVolume(std::span<const Sight::Face> faces, int count);

}  // namespace voxpipe
