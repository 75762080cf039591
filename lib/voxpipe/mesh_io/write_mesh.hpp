#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/output_files.hpp"
#include "voxpipe/geometry/mesh_sink.hpp"

namespace voxpipe {

/// Where a mesh goes. Companion files are put beside `path`, in the same set.
struct MeshOutput {
  OutputFiles& files;
  std::filesystem::path path;
  Warn warn = ignoreWarning;
};

struct MeshFormat {
  std::string_view name;  // Also its extension.
  bool isBinary;
  /// Colours, normals and UVs at vertices, and so indices too.
  bool holdsAttributes;
  bool holdsTextures;
  std::unique_ptr<MeshSink> (*makeWriter)(const MeshOutput& output);
};

std::span<const MeshFormat> meshFormats();

/// Null if there is none of that name.
const MeshFormat* findMeshFormat(std::string_view name);

}  // namespace voxpipe
