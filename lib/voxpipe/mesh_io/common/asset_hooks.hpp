#pragma once

#include "voxpipe/mesh_io/common/file_finder.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"

namespace voxpipe {

/// For a caller that reads many meshes, and remembers what each needed. Either may be empty.
struct AssetHooks {
  /// In place of a FileFinder; asked of every file before it is read.
  std::function<FileFinder::Result(std::string_view reference, const std::filesystem::path& from)>
      find;
  /// In place of decodeImage; called from any thread.
  std::function<std::shared_ptr<const Image>(std::string_view bytes, std::string_view name)> decode;
};

Mesh readMesh(ByteSource& source, const std::filesystem::path& folder,
              const MeshReadOptions& options, const AssetHooks& hooks);

}  // namespace voxpipe
