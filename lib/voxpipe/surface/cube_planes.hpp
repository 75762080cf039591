#pragma once

#include "voxpipe/surface/cube.hpp"

namespace voxpipe {

/// Beside a corner, two creases pass through a cube without meeting, and no one apex suits them.
/// If `apex` is off some tangent plane, this spans the loop by its own vertices instead, where that
/// lies on the planes and surely does not cross itself. Returns whether it did.
bool spanByPlanes(Cube& cube, std::span<const int> loop, const Vec3& apex);

}  // namespace voxpipe
