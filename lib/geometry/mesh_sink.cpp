#include "voxpipe/geometry/mesh_sink.hpp"

namespace voxpipe {

void MeshCollector::begin(const MeshLayout& layout) {
  mesh_ = {};
  mesh_.materials.resize(std::max<std::size_t>(layout.atlases.size(), 1));
  for (std::size_t i = 0; i < layout.atlases.size(); ++i) {
    mesh_.materials[i].texture.image = std::make_shared<const Image>(layout.atlases[i]);
  }
}

void MeshCollector::add(std::span<const MeshChunk> chunks) {
  const auto append = [](auto& all, const auto& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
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
        if (!chunk.atlasUvs.empty()) {
          const auto first = static_cast<std::uint32_t>(mesh_.uvs.size());
          for (const int corner : {a, b, c}) mesh_.uvs.push_back(chunk.atlasUvs[i][corner]);
          mesh_.triangleUvs.push_back({first, first + 1, first + 2});
          mesh_.triangleMaterials.push_back(static_cast<std::uint32_t>(chunk.atlas));
        } else if (!mesh_.uvs.empty()) {
          mesh_.triangleUvs.push_back(corners);
        }
      });
    }
  }
}

}  // namespace voxpipe
