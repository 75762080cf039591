#pragma once

#include <optional>

#include "voxpipe/voxelize/inside/cap_field.hpp"
#include "voxpipe/voxelize/inside/repair.hpp"
#include "voxpipe/voxelize/paint/appearance.hpp"
#include "voxpipe/voxelize/paint/surface_features.hpp"

namespace voxpipe {

/// A mesh made ready to voxelize; read by all threads, changed by none.
///
/// Triangles are numbered as in the mesh, and the caps follow them.
struct Scene {
  Scene(Mesh source, VoxelizeOptions chosen);

  bool fills() const { return options.fill != Fill::kSurface; }
  std::size_t triangleCount() const { return mesh.triangles.size() + caps.size(); }
  bool isCap(std::size_t index) const { return index >= mesh.triangles.size(); }
  /// Whether it takes part in the winding number.
  bool isWall(std::size_t index) const { return isCap(index) || isCounted[index] != 0; }

  Triangle triangle(std::size_t index) const {
    return triangleAt(snapped.points, isCap(index) ? caps[index - mesh.triangles.size()].corners
                                                   : mesh.triangles[index]);
  }

  /// As it sets cells: off any grid plane, and relative to the cell `corner`.
  Triangle surfaceTriangle(std::size_t index, Coord corner) const;

  VoxelizeOptions options;
  Mesh mesh;  // With its triangles turned the right way.
  SnappedMesh snapped;
  Appearance appearance;

  // Only for the fills.
  std::vector<std::uint8_t> isCounted;
  std::vector<Cap> caps;
  CapField capField{{}, {}};

  // Only for their channels.
  SurfaceNormals normals;
  std::vector<Sharpness> sharpness;
};

}  // namespace voxpipe
