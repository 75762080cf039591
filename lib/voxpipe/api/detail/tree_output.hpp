#pragma once

#include "voxpipe/api/detail/job.hpp"
#include "voxpipe/api/results.hpp"
#include "voxpipe/core/file_formats.hpp"

namespace voxpipe::api {

/// Whether a path stands for several files, whose names go in place of its {}.
inline bool isPattern(const std::filesystem::path& path) {
  return path.string().find("{}") != std::string::npos;
}

inline bool isMeshFormat(const std::string& format) {
  return fileFormat(format).has(FileFormat::kMeshOutput);
}

inline TreeOutput treeOutputFor(const Voxels& tree, OutputFiles& files,
                                const std::filesystem::path& path, const TreeFileOptions& options,
                                const Job& job) {
  return {.files = files,
          .path = path,
          .format = options.format,
          .palette = options.palette,
          .warn = job.context().warn,
          .box = options.box ? options.box : tree.box(),
          .blocks = options.blocks,
          .dither = options.dither};
}

}  // namespace voxpipe::api
