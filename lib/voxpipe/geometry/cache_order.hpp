#pragma once

#include <cstdint>
#include <vector>

namespace voxpipe {

/// Reorders triangles, three indices each, so that a GPU finds most vertices in its cache
/// (Sander et al. 2007).
void orderForCache(std::vector<std::uint32_t>& indices, std::size_t vertexCount);

}  // namespace voxpipe
