#pragma once

#include <span>

#include "voxpipe/ops/ops.hpp"

// The set operations that must see neighbours, and so take two operands at a time.

namespace voxpipe {

/// The operands are aligned, and `info` is the result's. If that has Channel::kSurface, an operand
/// without it gets an estimate.
Stream foldInPairs(SetOperation operation, std::span<Stream> operands, const TreeInfo& info,
                   bool cutsFromCutter);

/// As csg, for an intersection or a difference; but the voxels that it lays bare take their values
/// from the operand that cut there. The result has the channels and materials of all, and a surface
/// if the first has one.
Stream csgFromCutter(SetOperation operation, std::vector<Stream> operands);

}  // namespace voxpipe
