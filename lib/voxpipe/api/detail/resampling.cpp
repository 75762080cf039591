#include "voxpipe/api/detail/resampling.hpp"

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/ops/resample.hpp"
#include "voxpipe/ops/transform.hpp"
#include "voxpipe/surface/support.hpp"
#include "voxpipe/surface/whole_contour.hpp"
#include "voxpipe/voxelize/surface_pass.hpp"

namespace voxpipe::api {
namespace {

/// Meshes the surface, moves that mesh, and voxelizes it again. The result has no values yet.
Tree transformShape(const Tree& source, const Affine& toResult, const Grid& grid,
                    double maxSurface) {
  const bool isMirrored = glm::determinant(toResult.linear) < 0;
  Mesh mesh;
  std::vector<std::uint32_t> normals;
  for (BrickTriangleSet& held : contourWhole(source)) {
    throwIfCancelled();
    // Moving the set frees it at the end of this round.
    const BrickTriangleSet set = std::move(held);
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    const Vec3 corner = toVec3(set.key << kBrickShift) + 0.5;
    for (const glm::vec3& vertex : set.vertices) {
      mesh.positions.push_back(toResult(corner + Vec3(vertex)));
    }
    for (const std::uint32_t normal : set.normals) {
      normals.push_back(packNormal(toResult.linear * Vec3(unpackNormal(normal))));
    }
    for (const auto& [a, b, c] : set.triangles) {
      mesh.triangles.push_back(
          {first + a, first + (isMirrored ? c : b), first + (isMirrored ? b : c)});
    }
  }
  if (mesh.triangles.empty()) return Tree({grid, {Channel::kSurface}});
  if (mesh.triangles.size() > kMaxTriangles) {
    throw Error(ErrorKind::kLimit, "its surface has too many triangles to be sampled anew");
  }

  // The mesh is in cells and not in world units, so that a far origin costs no precision.
  VoxelizeOptions options;
  options.grid = Grid{};
  options.channels = {Channel::kSurface};
  options.maxSurface = maxSurface;
  Tree shape = collect(voxelizeClosed(std::move(mesh), std::move(normals), options));
  shape.setGrid(grid);
  return shape;
}

}  // namespace

Tree resampleThrough(const Tree& source, const Affine& toResult, const Grid& grid,
                     double maxSurface) {
  if (!source.info().channels.has(Channel::kSurface)) {
    return transformVoxels(source, toResult, grid, maxSurface);
  }
  return withValuesOf(transformShape(source, toResult, grid, maxSurface), source, toResult);
}

Stream resampleOnto(Tree source, const Grid& grid, double maxSurface) {
  if (!source.info().channels.has(Channel::kSurface)) {
    return voxpipe::resample(std::move(source), grid, maxSurface);
  }
  return streamOf(resampleThrough(source, mapBetween(source.info().grid, grid), grid, maxSurface));
}

Stream halveResolution(Stream input, const LodOptions& options) {
  if (!input->info().channels.has(Channel::kSurface)) return lod(std::move(input), options);
  const Tree source = collect(input);
  const Tree voxels = collect(lod(streamOf(source), options));
  const Tree shape = transformShape(source, {Matrix(0.5)}, voxels.info().grid,
                                    std::numeric_limits<double>::infinity());
  TreeInfo info = voxels.info();
  info.channels.add(Channel::kSurface);
  Tree result = collect(mapRegions(streamOf(voxels), std::move(info)));
  for (const auto& [key, region] : shape.regions()) {
    result.setRegion(key, withSurface(result.region(key).share(), region->surface()));
  }
  // The surface may pass through voxels that are hidden as blocks, or that were not kept. They take
  // their looks from the visible voxels of the finer level, and not from its inside.
  const Tree skin = collect(lod(streamOf(skinOf(source))));
  const ChannelSet shown{Channel::kColor, Channel::kNormal, Channel::kUv, Channel::kMaterial};
  const TreeInfo whole = result.info();
  Stream supported = streamOf(std::move(result));
  if (options.keep != LodOptions::kAny) {
    supported = withSupport(std::move(supported), commonValueOf(voxels));
  }
  return mapRegions(std::move(supported), whole, [skin, shown](const PlacedRegion& placed) {
    return overlay(*placed.region, skin.region(placed.key), shown);
  });
}

}  // namespace voxpipe::api
