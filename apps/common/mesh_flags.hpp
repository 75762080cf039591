#pragma once

#include "common/option_set.hpp"
#include "voxpipe/pipeline/mesh_export.hpp"

namespace voxpipe::app {

/// The options that say how a tree becomes a mesh, for mesh and voxbake.
class MeshFlags {
 public:
  explicit MeshFlags(OptionSet& set);

  /// Throws OptionConflict if they do not suit each other or the output.
  MeshChoices resolve(const MeshFormat& format, bool canHoldTexture) const;

 private:
  MeshOptions options_;
  const Option* colors_;
  const Option* watertight_;
  const Option* smooth_;
  const Option* shade_;
};

}  // namespace voxpipe::app
