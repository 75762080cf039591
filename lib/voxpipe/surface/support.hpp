#pragma once

#include "voxpipe/surface/lattice.hpp"

// A surface takes its colours from voxels, and its bounds and parts too; so it must have some near
// it.

namespace voxpipe {

/// The centre brick, with a voxel of `value` in each cell that holds a point and has none around
/// it.
BrickRef withSupport(const Neighbourhood<Brick>& voxels, const Lattice& lattice,
                     const Value& value);

/// The same for a whole tree with Channel::kSurface.
Stream withSupport(Stream input, const Value& value);

/// Sets the cells that hold a point of the brick in `slot` or of those around.
void markCellsWithPoints(const SurfaceAround& surface, int slot, Samples& cells);

/// The slots of the centre region whose cells may hold points.
Mask bricksNearPoints(const SurfaceAround& surface);

}  // namespace voxpipe
