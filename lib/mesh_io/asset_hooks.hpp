#pragma once

#include "voxpipe/mesh_io/file_finder.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"

namespace voxpipe {

/// For a caller that reads many meshes, and remembers what each needed. Either may be empty.
struct AssetHooks {
  /// Told of every search for a file, before that file is read.
  std::function<void(std::string_view reference, const std::filesystem::path& from,
                     const FileFinder::Result& result)>
      onSearch;
  /// In place of decodeImage; called from any thread.
  std::function<std::shared_ptr<const Image>(std::string_view bytes, std::string_view name)> decode;
};

Mesh readMesh(ByteSource& source, const std::filesystem::path& folder,
              const MeshReadOptions& options, const AssetHooks& hooks);

}  // namespace voxpipe
