#pragma once

#include <optional>
#include <vector>

#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

namespace voxpipe {

/// What is known of the values of the voxels before any is made. It comes from the mesh alone, so
/// that regions can stream out and shards agree.
struct Appearance {
  Appearance(const Mesh& mesh, const std::vector<int>& leastAlpha, const VoxelizeOptions& options,
             const Grid& grid);

  TreeInfo info;
  /// For each of the mesh's materials, its place in that table.
  std::vector<std::uint32_t> materialIndex;

  /// Set if every surface voxel has the same value.
  std::optional<Value> uniform;
  Value interior;
};

}  // namespace voxpipe
