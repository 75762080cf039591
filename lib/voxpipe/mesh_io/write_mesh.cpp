#include "voxpipe/mesh_io/write_mesh.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/image_encode.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"

namespace voxpipe {
namespace {

constexpr std::array kFormats{
    MeshFormat{"obj", false, true, true, makeObjWriter},
    MeshFormat{"ply", true, true, false, makePlyWriter},
    MeshFormat{"stl", true, false, false, makeStlWriter},
    MeshFormat{"glb", true, true, true, makeGlbWriter},
};

}  // namespace

std::span<const MeshFormat> meshFormats() { return kFormats; }

const MeshFormat* findMeshFormat(std::string_view name) {
  const auto* found = std::ranges::find(kFormats, name, &MeshFormat::name);
  return found == kFormats.end() ? nullptr : found;
}

void FloatCheck::check(std::span<const MeshChunk> chunks, const MeshLayout& layout,
                       const Warn& warn) {
  // From here on, a float is coarser than an eighth of the finest detail.
  constexpr double kFarthest = 1 << 20;
  Vec3 reach(0);
  for (const MeshChunk& chunk : chunks) {
    for (const Vec3& position : chunk.positions) reach = glm::max(reach, glm::abs(position));
  }
  for (const MeshLayout::Collider& collider : layout.colliders) {
    for (const Vec3& position : collider.positions) reach = glm::max(reach, glm::abs(position));
  }
  const double farthest = std::max({reach.x, reach.y, reach.z});
  if (!(farthest <= std::numeric_limits<float>::max()) ||
      layout.finestDetail < std::numeric_limits<float>::min()) {
    throw Error("the mesh is too large or too small for this format's 32-bit floats; write OBJ");
  }
  if (farthest > kFarthest * layout.finestDetail && !std::exchange(hasWarned_, true)) {
    warn(
        "the mesh is so far from the world's origin that this format's 32-bit floats distort it; "
        "write OBJ, or use translate --world --center first");
  }
}

std::vector<std::string> encodeAtlases(const MeshLayout& layout) {
  std::vector<std::string> pngs(layout.atlases.size() + (layout.normalMap.width > 0 ? 1 : 0));
  parallelFor(pngs.size(), [&](std::size_t i) {
    pngs[i] = encodePngQuickly(i < layout.atlases.size() ? layout.atlases[i] : layout.normalMap);
  });
  return pngs;
}

}  // namespace voxpipe
