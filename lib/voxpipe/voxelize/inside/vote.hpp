#pragma once

#include "voxpipe/voxelize/inside/bodies.hpp"

namespace voxpipe {

/// Gives a role to each body that is open or a room, and with `trustsFacing` to each that faces
/// inward, so that fill lies behind faces and never in front of them.
void judgeBodies(const std::vector<Point>& points, const ShelledMesh& mesh, bool trustsFacing,
                 Bodies& bodies);

}  // namespace voxpipe
