#pragma once

#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/neighbourhood.hpp"

namespace voxpipe {

/// Gives `builder` the 4 x 4 x 4 parents of the leaf at `place` in the centre brick, moved by `to`.
/// `channels` are those of the result.
void addParents(const Neighbourhood<Brick>& bricks, Coord place, const LodOptions& options,
                ChannelSet channels, Coord to, LeafBuilder& builder);

}  // namespace voxpipe
