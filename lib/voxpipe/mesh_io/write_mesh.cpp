#include "voxpipe/mesh_io/write_mesh.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/geometry/image_encode.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"

namespace voxpipe {
namespace {

MeshFormat writtenBy(std::string_view name, decltype(MeshFormat::makeWriter) makeWriter) {
  const FileFormat& format = fileFormat(name);
  return {name, !format.has(FileFormat::kText), format.has(FileFormat::kVertexAttributes),
          format.has(FileFormat::kTextures), makeWriter};
}

}  // namespace

std::span<const MeshFormat> meshFormats() {
  static const std::array formats{writtenBy("obj", makeObjWriter), writtenBy("ply", makePlyWriter),
                                  writtenBy("stl", makeStlWriter), writtenBy("glb", makeGlbWriter)};
  return formats;
}

const MeshFormat* findMeshFormat(std::string_view name) {
  const std::span<const MeshFormat> formats = meshFormats();
  const auto found = std::ranges::find(formats, name, &MeshFormat::name);
  return found == formats.end() ? nullptr : &*found;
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
    throw Error(ErrorKind::kLimit,
                "the mesh is too large or too small for this format's 32-bit floats; write OBJ");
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
