#pragma once

#include <optional>

#include "common/collider_flags.hpp"
#include "voxpipe/pipeline/mesh_export.hpp"

namespace voxpipe::app {

/// The options that say how a tree becomes a mesh, for mesh and voxbake.
class MeshFlags {
 public:
  explicit MeshFlags(OptionSet& set);

  /// Throws OptionConflict if they do not suit each other or the output.
  MeshChoices resolve(const MeshFormat& format, bool canHoldTexture) const;

 private:
  void addRefitOptions(OptionSet& set);

  MeshOptions options_;
  RefitOptions refit_;
  double scale_ = 1;
  std::optional<ColliderFlags> colliders_;
  const Option* triangles_ = nullptr;
  const Option* error_ = nullptr;
  const Option* crease_ = nullptr;
  const Option* textureSize_ = nullptr;
  const Option* normalMap_ = nullptr;
  const Option* materials_;
  const Option* colors_;
  const Option* watertight_;
  const Option* smooth_;
  const Option* shade_;
};

}  // namespace voxpipe::app
