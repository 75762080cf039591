#pragma once

#include "voxpipe/voxelize/inside/walls.hpp"
#include "voxpipe/voxelize/paint/model.hpp"

namespace voxpipe {

/// A mesh made ready to voxelize; read by all threads, changed by none.
///
/// Triangles are numbered as in the mesh, and the caps follow them.
struct Scene : Model {
  Scene(Mesh source, VoxelizeOptions chosen);
  /// A mesh that is closed and faces outward is taken as it is, with these packed normals.
  Scene(Mesh source, VoxelizeOptions chosen, std::vector<std::uint32_t> given);
  /// Its surfaces refer to its mesh.
  Scene(Scene&&) = delete;

  /// Whether the voxels follow from the surface's cells; see volumes.hpp.
  bool fillsByCells() const {
    return options.fill == Fill::kOuter || options.fill == Fill::kGround;
  }
  /// Whether winding numbers are swept: for the voxels, or for the ground's surface channel.
  bool sweeps() const {
    if (options.fill == Fill::kGround) return options.channels.has(Channel::kSurface);
    return hasInside(options.fill) && options.fill != Fill::kOuter;
  }
  std::size_t triangleCount() const { return mesh.triangles.size() + walls.caps.size(); }
  bool isCap(std::size_t index) const { return index >= mesh.triangles.size(); }

  Triangle triangle(std::size_t index) const {
    return triangleAt(snapped.points, isCap(index) ? walls.caps[index - mesh.triangles.size()]
                                                   : mesh.triangles[index]);
  }

  /// Packed, and as it was before snapping, which would turn a small triangle.
  std::uint32_t normalOf(std::size_t index) const;

  /// The cells around the surface's voxels.
  Box surfaceBounds() const;

  Walls walls;
  std::vector<std::uint32_t> givenNormals;
};

}  // namespace voxpipe
