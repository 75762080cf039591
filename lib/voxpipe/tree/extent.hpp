#pragma once

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// The keys of the regions inside kCoordLimit.
inline constexpr Box kRegionKeys{Coord::all(-kCoordLimit) >> kRegionShift,
                                 Coord::all(kCoordLimit - 1) >> kRegionShift};

/// The smallest box of cells around the voxels of the region at `key`.
Box boundsOf(Coord key, const Region& region);
Box boundsOf(const Tree& tree);

std::uint64_t countVoxels(const Region& region);
std::uint64_t countVoxels(const Tree& tree);

/// The cell, or an Error that names kCoordLimit.
Coord requireInRange(std::int64_t x, std::int64_t y, std::int64_t z);

/// The cell that a point of grid space lies in, or that Error.
Coord cellAt(const Vec3& point);

/// Throws an Error if a job on this grid would make more surface voxels than `limit`.
void requireSurfaceWithin(double voxels, const Grid& grid, double limit);

/// Throws an Error unless the region at `key` is inside the limit.
void requireRegionInRange(Coord key);

}  // namespace voxpipe
