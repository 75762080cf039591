#pragma once

#include "voxpipe/refit/hull/blocks.hpp"

namespace voxpipe::refit {

/// A small convex hull of at most `most` vertices, 8 or more, that holds all the blocks' spots.
Polytope enclose(std::span<const Block* const> blocks, std::size_t most);

Polytope boxAround(std::span<const Block* const> blocks);

}  // namespace voxpipe::refit
