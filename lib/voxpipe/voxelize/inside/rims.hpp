#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace voxpipe {

/// An edge that the mesh runs along once more in this direction than in the other.
struct OpenEdge {
  std::uint32_t from;
  std::uint32_t to;
};

/// Calls `visit` with the indices of the edges of each loop, in order. The loops use every edge
/// once and no vertex twice. As many edges must enter each vertex as leave it.
void forEachLoop(std::span<const OpenEdge> edges,
                 const std::function<void(std::span<const std::uint32_t>)>& visit);

}  // namespace voxpipe
