#pragma once

#include "voxpipe/tree/brick_rows.hpp"

namespace voxpipe {

void rowsToLeavesKernel(const BrickRows& rows, LeafMasks& leaves);
void leavesToRowsKernel(const std::array<const Mask*, kSlotCount>& masks, BrickRows& rows);

}  // namespace voxpipe
