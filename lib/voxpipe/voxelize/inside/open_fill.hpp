#pragma once

#include "voxpipe/voxelize/inside/cap_field.hpp"
#include "voxpipe/voxelize/inside/winding_sweep.hpp"

namespace voxpipe {

/// Sets `inside` to the cells of a brick that are inside by the generalized winding number.
/// `sweep` has just passed the brick, `corner` is its first cell, and `surface` has the cells that
/// the mesh passes through. No cell outside `bounds` is set.
void fillOpenBrick(const CapField& field, const WindingSweep& sweep, const BrickRows& surface,
                   Coord corner, const Box& bounds, BrickRows& inside);

}  // namespace voxpipe
