#pragma once

#include "voxpipe/mesh_io/write_mesh.hpp"
#include "voxpipe/meshing/meshing.hpp"

namespace voxpipe {

/// How a tree becomes a mesh file.
struct MeshChoices {
  MeshOptions options;
  /// If not, the colours go by the format and the tree.
  bool hasColors = false;
};

/// Whether the output can have an atlas: inside it, or in files beside it.
bool canHoldTexture(const MeshFormat& format, const std::filesystem::path& path);

/// The options that suit the format and a tree with these channels. `name` is the tree's in
/// warnings.
MeshOptions settle(const MeshChoices& choices, const MeshFormat& format, const MeshOutput& output,
                   ChannelSet channels, const std::string& name);

struct MeshCounts {
  std::uint64_t faces = 0;
  std::uint64_t triangles = 0;
};

/// The caller commits the files.
MeshCounts exportMesh(Stream tree, const MeshChoices& choices, const MeshFormat& format,
                      const MeshOutput& output, const std::string& name);

}  // namespace voxpipe
