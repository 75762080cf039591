#pragma once

#include "voxpipe/voxelize/shard.hpp"

namespace voxpipe {

/// The first pass leaves only the inside samples in a region's surface. Some have this value: for a
/// fill by winding those in overlapping shells, and for the others those in cells of the surface.
inline constexpr Value kMarkedSample = Value::of({0, 0, 0, 0});

/// In cells: how far around its result the second pass needs the first.
inline constexpr int kSurfacePassReach = 8;

/// The second pass for Channel::kSurface: finds the points, for the regions in `share`.
Stream addSurfacePoints(Stream firstPass, std::shared_ptr<const Scene> scene,
                        const KeyRange& share);

/// As voxelize, for a mesh that is known to be closed and to face outward, and so needs no repair.
/// `normals` has a packed one for each triangle.
Stream voxelizeClosed(Mesh mesh, std::vector<std::uint32_t> normals,
                      const VoxelizeOptions& options);

}  // namespace voxpipe
