#pragma once

#include <limits>

#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// The sides of a solid's bounds on which it has a flat face, such as the base of a part.
///
/// Between the samples, a contour has to guess where a thin rib ends. Where the rib ends on such a
/// side, a wrong guess would be a spike through that face, and the part would not lie flat.
struct FlatSides {
  /// Sample (i, j, k) is the point (i, j, k). A side without a flat face is at infinity.
  Vec3 low{-std::numeric_limits<double>::infinity()};
  Vec3 high{std::numeric_limits<double>::infinity()};

  FlatSides relativeTo(Coord sample) const { return {low - toVec3(sample), high - toVec3(sample)}; }
};

FlatSides findFlatSides(const Tree& tree);

}  // namespace voxpipe
