#pragma once

#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

/// Drops duplicate faces, finds the shells, and turns what faces the wrong way, as far as the
/// options' fill and facing allow. `triangles` are welded; those with a repeated corner take no
/// part.
ShelledMesh repair(const std::vector<Point>& points, std::vector<Corners> triangles,
                   const VoxelizeOptions& options);

}  // namespace voxpipe
