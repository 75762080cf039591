#pragma once

#include "voxpipe/voxelize/inside/shells.hpp"

// Both a room and a model that is inside out face inward. These tell them apart.

namespace voxpipe {

/// Sets Shell::isRoom on the nearly closed parts that face inward and hold outward shells, if those
/// take under half of the part's volume; but not on a cavity. Returns whether there are any.
bool markRooms(const std::vector<Point>& points, ShelledMesh& mesh);

/// For a mesh with wide-open shells: whether it has no furniture, and shows hardly any front face
/// from outside.
bool looksInsideOut(const std::vector<Point>& points, const ShelledMesh& mesh);

}  // namespace voxpipe
