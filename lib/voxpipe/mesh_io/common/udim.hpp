#pragma once

#include <set>
#include <string>
#include <string_view>

#include "voxpipe/geometry/mesh.hpp"

// A texture may be a set of images, one for each unit square of the UVs. Their names differ in a
// number, which a pattern stands for with <UDIM>, %(UDIM)d or <UVTILE>.

namespace voxpipe {

bool isTilePattern(std::string_view name);

std::string nameOfTile(std::string pattern, glm::ivec2 tile);

struct TileMaterial {
  std::size_t original;
  glm::ivec2 tile;
};

/// Moves the triangles of these materials to a copy for each tile, by the middle of their UVs.
/// Returns the copies in the order in which they were appended.
std::vector<TileMaterial> splitByTile(Mesh& mesh, const std::set<std::size_t>& materials);

}  // namespace voxpipe
