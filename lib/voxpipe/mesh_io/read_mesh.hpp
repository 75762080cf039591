#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// When a file gives a cloud of points: a mesh without faces, whose `normals` are empty or one for
/// each position.
enum class Points { kNever, kIfCloud, kAlways };

struct MeshReadOptions {
  /// Without colours, a texture is read only if its alpha is needed.
  bool colors = true;
  /// Whether the caller will cut out by alpha, even where the file does not ask for it.
  bool alpha = false;
  /// If set, material files, textures and buffers are opened only inside this folder.
  std::optional<std::filesystem::path> assetRoot;
  Warn warn = ignoreWarning;
  /// If set, is told of each other file that is read, and of each folder where a missing one was
  /// looked for.
  std::function<void(const std::filesystem::path&)> onDependency;
  /// Whether the maps for the materials' properties are read too.
  bool properties = false;
  Points points = Points::kNever;
};

/// Reads any format of docs/mesh-input.md, known by content; "-" is standard input. The result is
/// valid and has faces, or is a cloud that was asked for; otherwise Error is thrown.
Mesh readMesh(const std::filesystem::path& path, const MeshReadOptions& options = {});

/// Files that the mesh refers to are looked for from `folder`.
Mesh readMesh(ByteSource& source, const std::filesystem::path& folder,
              const MeshReadOptions& options = {});

}  // namespace voxpipe
