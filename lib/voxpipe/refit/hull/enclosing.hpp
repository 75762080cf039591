#pragma once

#include "voxpipe/refit/hull/blocks.hpp"

namespace voxpipe::refit {

/// A small convex hull of at most `most` vertices, 8 or more, that holds all the blocks' spots with
/// `margin` steps to spare.
Polytope enclose(std::span<const Block* const> blocks, std::size_t most, int margin);

Polytope boxAround(std::span<const Block* const> blocks, int margin);

}  // namespace voxpipe::refit
