#pragma once

#include "voxpipe/voxelize/inside/bodies.hpp"
#include "voxpipe/voxelize/inside/cap_field.hpp"

namespace voxpipe {

/// What bounds the fill. Its faces are numbered as the mesh's triangles, and the caps follow them.
struct Walls {
  Walls() = default;
  /// Caps the holes. Tells the options' `warn` and `note`, and may append to
  /// `points`.
  Walls(std::vector<Point>& points, const ShelledMesh& mesh, const VoxelizeOptions& options);

  Role roleOf(std::size_t face) const {
    return bodyOf[face] == kNoBody ? Role::kNone : roles[bodyOf[face]];
  }

  std::vector<Corners> caps;
  std::vector<std::uint32_t> bodyOf;  // For each face.
  std::vector<Role> roles;            // For each body.
  /// Whether a negative winding number is inside too, as where a closed shell folds through itself.
  bool fillsNegative = true;
  /// Only for Fill::kWinding.
  CapField capField{{}, {}};
};

}  // namespace voxpipe
