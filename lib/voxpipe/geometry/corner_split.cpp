#include "voxpipe/geometry/corner_split.hpp"

#include <utility>

#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {

void splitCorners(MeshChunk& chunk, std::span<const glm::vec3> cornerTangents) {
  const std::vector<glm::vec3> normals = std::exchange(chunk.cornerNormals, {});
  const std::vector<glm::vec2> uvs = std::exchange(chunk.cornerUvs, {});
  if (normals.empty() && uvs.empty()) return;
  const std::size_t count = chunk.positions.size();
  const bool keepsUvs = !chunk.uvs.empty();
  std::vector<bool> isSettled(count);
  if (!normals.empty()) chunk.normals.resize(count);
  if (!uvs.empty()) chunk.uvs.resize(count);
  if (!cornerTangents.empty()) chunk.tangents.resize(count);

  std::vector<std::uint32_t> nextCopies(count, kNoVertex);
  const auto copyOf = [&](std::uint32_t vertex) {
    const auto repeat = [&](auto&... arrays) {
      ((arrays.empty() ? void() : arrays.push_back(arrays[vertex])), ...);
    };
    repeat(chunk.positions, chunk.colors, chunk.normals, chunk.uvs, chunk.tangents);
    nextCopies.push_back(kNoVertex);
    isSettled.push_back(false);
    return static_cast<std::uint32_t>(nextCopies.size() - 1);
  };
  std::size_t corner = 0;
  for (std::size_t step = 0; Face & face : chunk.faces) {
    throwIfCancelledAt(step++);
    for (int i = 0; i < cornerCount(face); ++i, ++corner) {
      std::uint32_t& vertex = face[i];
      for (;;) {
        if (!normals.empty() && !isSettled[vertex]) chunk.normals[vertex] = normals[corner];
        const bool isUvFree = uvs.empty() || (!isSettled[vertex] && (!keepsUvs || vertex >= count));
        if ((normals.empty() || chunk.normals[vertex] == normals[corner]) &&
            (isUvFree || chunk.uvs[vertex] == uvs[corner])) {
          break;
        }
        if (nextCopies[vertex] == kNoVertex) nextCopies[vertex] = copyOf(vertex);
        vertex = nextCopies[vertex];
      }
      isSettled[vertex] = true;
      if (!uvs.empty()) chunk.uvs[vertex] = uvs[corner];
      if (!cornerTangents.empty()) chunk.tangents[vertex] = cornerTangents[corner];
    }
  }
}

}  // namespace voxpipe
