#include "voxpipe/voxelize/paint/model.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"
#include "voxpipe/voxelize/paint/transparency.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {
namespace {

std::vector<std::optional<Color>> findSoleColors(const Model& model) {
  // Looking at a texel costs a small share of what painting a cell does.
  constexpr double kTexelsPerCell = 16;
  std::vector<std::optional<Color>> colors(model.mesh.triangles.size());
  parallelForRanges(colors.size(), 512, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const double area =
          glm::length(areaVector(triangleAt(model.snapped.points, model.mesh.triangles[i])));
      const std::optional<Color> color =
          TriangleColor(model.mesh, i).soleColor(kTexelsPerCell * (area + 8));
      if (color && color->a >= model.leastAlpha[model.mesh.materialOf(i)]) colors[i] = color;
    }
  });
  return colors;
}

}  // namespace

Model::Model(Mesh source, VoxelizeOptions chosen)
    : options(std::move(chosen)),
      mesh(std::move(source)),
      leastAlpha(cutOut(mesh, options.alphaCutoff)),
      snapped(snap(mesh, options)),
      appearance(mesh, leastAlpha, options, snapped.grid) {}

void Model::adopt(const ShelledMesh& repaired) {
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    if (repaired.isTurned[i] != 0) flipTriangle(mesh, i);
  }
  if (!appearance.uniform) surfaces = std::make_unique<Surfaces>(mesh, snapped.grid, repaired);
  if (!appearance.uniform && options.channels.words() == 1U << Value::kColorWord &&
      mesh.colors.empty()) {
    soleColors = findSoleColors(*this);
  }

  const bool hasNormals = options.channels.has(Channel::kNormal);
  const bool hasVertices = options.channels.has(Channel::kVertex);
  if (!hasNormals && !hasVertices) return;
  const std::vector<Corners> welded = weld(snapped.points, mesh.triangles);
  if (hasNormals) normals = SurfaceNormals(mesh, welded, options.normals);
  if (hasVertices) sharpness = findSharpness(mesh, welded);
}

}  // namespace voxpipe
