#pragma once

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/surface.hpp"

// Operations that change values, and leave the shape as it is.

namespace voxpipe {

/// Where a later operand has a voxel, the first takes its colour, and its material if it has that
/// channel; of several, the last one's. Throws Error as csg does.
Stream paint(std::vector<Stream> operands);

/// `under` with the `channels` of `over`, where both have a voxel.
RegionRef overlay(const Region& under, const Slot<Region>& over, ChannelSet channels);

/// For a region of what `cutter` has left of `first`: the voxels beside one that it removed, or on
/// its surface, take its values.
RegionRef paintCut(const Region& result, SetOperation operation, const Neighbourhood<Region>& first,
                   const Neighbourhood<Region>& cutter, const SurfaceAround& cutterSurface);

/// For a point of the result's grid space, the place in the source's that shows what it should.
using Backtrace = std::function<Vec3(const Vec3& point)>;

struct Dressing {
  /// As skinOf gives them.
  const Tree& donors;
  /// Gives one thread its own.
  std::function<Backtrace()> makeBacktrace;
  /// Fits a donor's value, from that cell, to this one.
  std::function<Value(const Value& value, Coord donor, Coord cell)> adapt;
};

/// The voxels that can be seen, as blocks or through the surface channel; without that channel.
Tree skinOf(const Tree& tree);

/// The visible voxels of `tree` take the values of the nearest donors, so that the colour of the
/// source's inside does not come through.
Tree dress(const Tree& tree, const Dressing& dressing);

/// That of the most voxels: that of the inside, for a solid.
Value commonValueOf(const Tree& tree);

}  // namespace voxpipe
