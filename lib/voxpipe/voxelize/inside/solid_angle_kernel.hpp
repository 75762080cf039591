#pragma once

#include <array>
#include <span>

#include "voxpipe/core/vector.hpp"

namespace voxpipe {

/// One number for each corner of a box: bit 0 of the index is x, bit 1 is y, bit 2 is z.
using CornerValues = std::array<double, 8>;

/// Stands for a patch of surface that is seen from far away.
struct Dipole {
  Vec3 centre;
  Vec3 areaVector;
};

/// At the corners of the cube from `low`, the winding number of triangles and dipoles: their solid
/// angle over 4 pi, positive behind them.
CornerValues windingKernel(const Vec3& low, double side,
                           std::span<const std::array<Vec3, 3>* const> triangles,
                           std::span<const Dipole* const> dipoles);

}  // namespace voxpipe
