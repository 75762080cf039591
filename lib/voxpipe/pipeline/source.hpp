#pragma once

#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe {

/// How a mesh file becomes a tree.
struct SourceOptions {
  VoxelizeOptions voxelize;
  /// If not empty, the image that replaces the colours of every face.
  std::string texture;
  std::optional<std::filesystem::path> assetRoot;
  bool isZUp = false;
  /// Whether even a mesh with faces is taken for the cloud of its vertices.
  bool isCloud = false;
};

/// Asks for no more than the options need.
MeshReadOptions readingFor(const SourceOptions& options, Warn warn);

/// Stands the mesh upright, and gives it `texture` unless that is null. `name` starts a warning.
void prepare(Mesh& mesh, const SourceOptions& options, const std::shared_ptr<const Image>& texture,
             const std::string& name, const Warn& warn);

/// As voxelize, or voxelizePoints if there are no faces, with `name` at the start of every error,
/// warning and note.
Stream voxelizeNamed(Mesh mesh, VoxelizeOptions options, const std::string& name);

/// The cells that the options' bounds span on the grid of the result, if they have any.
inline std::optional<Box> boxOf(const SourceOptions& options, const Grid& grid) {
  const std::optional<WorldBox>& bounds = options.voxelize.bounds;
  return bounds ? std::optional(cellsWithin(*bounds, grid)) : std::nullopt;
}

/// The warning for an empty result.
std::string noVoxelsFrom(const std::string& name);

}  // namespace voxpipe
