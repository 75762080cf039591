#pragma once

#include "voxpipe/mesh_io/write_mesh.hpp"
#include "voxpipe/pipeline/colliders.hpp"
#include "voxpipe/pipeline/refitting.hpp"

namespace voxpipe {

/// How a tree becomes a mesh file.
struct MeshChoices {
  MeshOptions options;
  /// If not, the colours go by the format and the tree.
  bool hasColors = false;
  RefitOptions refit{};
  std::string name{};
  double scale = 1;
  std::optional<ColliderOptions> colliders{};
};

/// The same cells, on a grid whose lengths are `factor` times as large.
Stream inOtherUnits(Stream tree, double factor);

/// Whether the output can have an atlas: inside it, or in files beside it.
bool canHoldTexture(const MeshFormat& format, const std::filesystem::path& path);

struct MeshCounts {
  std::uint64_t faces = 0;
  std::uint64_t triangles = 0;
};

/// Runs the mesher as exportMesh would, and writes nothing.
std::uint64_t countExportedFaces(Stream tree, const MeshChoices& choices, const MeshFormat& format,
                                 const MeshOutput& output, const std::string& name);

/// `name` is the tree's in warnings. The caller commits the files.
MeshCounts exportMesh(Stream tree, const MeshChoices& choices, const MeshFormat& format,
                      const MeshOutput& output, const std::string& name);

}  // namespace voxpipe
