#include "voxpipe/mesh_io/common/udim.hpp"

#include <map>
#include <tuple>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {

bool isTilePattern(std::string_view name) { return nameOfTile(std::string(name), {0, 0}) != name; }

std::string nameOfTile(std::string pattern, glm::ivec2 tile) {
  for (const char* token : {"<UDIM>", "<udim>", "%(UDIM)d"}) {
    pattern = replaced(std::move(pattern), token, std::to_string(1001 + tile.x + 10 * tile.y));
  }
  return replaced(std::move(pattern), "<UVTILE>", fmt::format("u{}_v{}", tile.x + 1, tile.y + 1));
}

std::vector<TileMaterial> splitByTile(Mesh& mesh, const std::set<std::size_t>& materials) {
  constexpr glm::vec2 kLastTile(9, 99);
  std::vector<TileMaterial> copies;
  std::map<std::tuple<std::size_t, int, int>, std::uint32_t> indexOfCopy;
  mesh.triangleMaterials.resize(mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    std::uint32_t& material = mesh.triangleMaterials[i];
    if (!materials.contains(material) || !mesh.hasUvs(i)) continue;
    glm::vec2 middle(0);
    for (const std::uint32_t corner : mesh.triangleUvs[i]) middle += mesh.uvs[corner] / 3.0F;
    const glm::ivec2 tile(glm::clamp(middle, glm::vec2(0), kLastTile));
    const auto [entry, isNew] =
        indexOfCopy.try_emplace({material, tile.x, tile.y}, mesh.materials.size());
    if (isNew) {
      mesh.materials.push_back(Material(mesh.materials[material]));
      copies.push_back({material, tile});
    }
    material = entry->second;
  }
  return copies;
}

}  // namespace voxpipe
