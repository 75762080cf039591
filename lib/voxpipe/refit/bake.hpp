#pragma once

#include "voxpipe/refit/texture/detail.hpp"
#include "voxpipe/refit/texture/tangents.hpp"

namespace voxpipe::refit {

struct BakedMaps {
  Image colors;
  /// In tangent space, with green up. Empty unless the mesh has tangents.
  Image normals;
};

/// Each texel shows the nearest place of the detail. Those that no triangle covers take after the
/// nearest that one does, so that mipmaps mix no foreign colour in. `adjust` may change a colour by
/// the normal there.
BakedMaps bakeMaps(const ShadedMesh& mesh, const Detail& detail, int side,
                   const std::function<Color(Color, const Vec3& normal)>& adjust);

}  // namespace voxpipe::refit
