#pragma once

#include <memory>

#include "voxpipe/voxelize/paint/appearance.hpp"
#include "voxpipe/voxelize/paint/surface_features.hpp"
#include "voxpipe/voxelize/paint/surfaces.hpp"
#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {

/// All that painting knows of a mesh.
struct Model {
  /// Snaps the mesh, once its clear triangles are gone.
  Model(Mesh source, VoxelizeOptions chosen);

  /// Turns the triangles as `repaired` has them, and prepares the channels that need it.
  void adopt(const ShelledMesh& repaired);

  /// As it sets cells: off any grid plane, and relative to the cell `corner`.
  Triangle surfaceTriangle(std::size_t index, Coord corner) const {
    const Triangle triangle = triangleAt(snapped.points, mesh.triangles[index]);
    return relativeTo(snapped.offGridPlane(triangle), corner);
  }

  /// For a loop that is at number `at` of these triangles. Those of a scan lie all over its memory.
  void prefetch(std::span<const std::uint32_t> indices, std::size_t at) const {
    const std::size_t last = mesh.triangles.size() - 1;
    if (at + 12 >= indices.size()) return;
    __builtin_prefetch(&mesh.triangles[std::min<std::size_t>(indices[at + 12], last)]);
    for (const std::uint32_t corner :
         mesh.triangles[std::min<std::size_t>(indices[at + 5], last)]) {
      __builtin_prefetch(&snapped.points[corner][1]);
    }
  }

  VoxelizeOptions options;
  Mesh mesh;
  /// For each material: points with less alpha than this are left out.
  std::vector<int> leastAlpha;
  SnappedMesh snapped;
  Appearance appearance;

  /// Null if all surface voxels have one value.
  std::unique_ptr<const Surfaces> surfaces;
  // Only for their channels.
  SurfaceNormals normals;
  std::vector<Sharpness> sharpness;
};

/// The triangles of the mesh that come near one brick.
struct BrickTriangles {
  const Model& model;
  Coord corner;
  std::span<const std::uint32_t> indices;  // Ascending, which is what settles ties.
};

}  // namespace voxpipe
