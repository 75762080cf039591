#pragma once

#include "voxpipe/refit/hull/blocks.hpp"

namespace voxpipe::refit {

/// Shares the blocks among at most `most` groups, so that the groups' convex hulls, or their boxes,
/// take little volume. It makes no more groups than are worth it.
std::vector<std::vector<const Block*>> groupBlocks(const std::vector<Block>& blocks,
                                                   std::size_t most, bool asBoxes);

}  // namespace voxpipe::refit
