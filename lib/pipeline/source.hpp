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
};

/// Asks for no more than the options need.
MeshReadOptions readingFor(const SourceOptions& options, Warn warn);

/// Stands the mesh upright, and gives it `texture` unless that is null. `name` starts a warning.
void prepare(Mesh& mesh, const SourceOptions& options, const std::shared_ptr<const Image>& texture,
             const std::string& name, const Warn& warn);

/// As voxelize, with `name` at the start of every error, warning and note.
Stream voxelizeNamed(Mesh mesh, VoxelizeOptions options, const std::string& name);

/// The warning for an empty result.
std::string noVoxelsFrom(const std::string& name);

}  // namespace voxpipe
