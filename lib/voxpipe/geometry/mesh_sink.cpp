#include "voxpipe/geometry/mesh_sink.hpp"

#include <algorithm>

namespace voxpipe {

void MeshCollector::begin(const MeshLayout& layout) {
  mesh_ = {};
  mesh_.materials.clear();
  for (std::size_t atlas = 0; atlas < std::max<std::size_t>(layout.atlases.size(), 1); ++atlas) {
    Material material;
    if (!layout.atlases.empty()) {
      material.texture.image = std::make_shared<const Image>(layout.atlases[atlas]);
    }
    if (layout.materials.empty()) mesh_.materials.push_back(material);
    for (const auto& [name, properties] : layout.materials) {
      material.name = name;
      material.properties = properties;
      mesh_.materials.push_back(material);
    }
  }
}

void MeshCollector::add(std::span<const MeshChunk> chunks) {
  const auto append = [](auto& all, const auto& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  const auto inEachAtlas = static_cast<std::size_t>(
      std::ranges::count(mesh_.materials, mesh_.materials[0].texture.image,
                         [](const Material& material) { return material.texture.image; }));
  for (const MeshChunk& chunk : chunks) {
    append(mesh_.positions, chunk.positions);
    append(mesh_.colors, chunk.colors);
    append(mesh_.normals, chunk.normals);
    append(mesh_.uvs, chunk.uvs);
    for (std::size_t i = 0; i < chunk.faces.size(); ++i) {
      forEachTriangle(chunk.faces[i], [&](int a, int b, int c) {
        const Corners corners{chunk.faces[i][a], chunk.faces[i][b], chunk.faces[i][c]};
        mesh_.triangles.push_back(corners);
        if (!mesh_.normals.empty()) mesh_.triangleNormals.push_back(corners);
        if (!chunk.faceMaterials.empty()) {
          mesh_.triangleMaterials.push_back(
              static_cast<std::uint32_t>(chunk.atlas * inEachAtlas + chunk.faceMaterials[i]));
        } else if (!chunk.atlasUvs.empty()) {
          mesh_.triangleMaterials.push_back(static_cast<std::uint32_t>(chunk.atlas));
        }
        if (!chunk.atlasUvs.empty()) {
          const auto first = static_cast<std::uint32_t>(mesh_.uvs.size());
          for (const int corner : {a, b, c}) mesh_.uvs.push_back(chunk.atlasUvs[i][corner]);
          mesh_.triangleUvs.push_back({first, first + 1, first + 2});
        } else if (!mesh_.uvs.empty()) {
          mesh_.triangleUvs.push_back(corners);
        }
      });
    }
  }
}

}  // namespace voxpipe
