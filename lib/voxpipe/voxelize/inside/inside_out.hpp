#pragma once

#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

/// For each shell, whether it is nearly closed and faces the wrong way. A shell that faces inward
/// is a cavity if larger shells enclose it, and otherwise inside out; one that is enclosed by an
/// inside-out shell is turned with it. Rooms take no part, and with `trustsOpenShells` wide-open
/// shells count only where they face outward.
std::vector<bool> findInsideOut(const std::vector<Point>& points, const ShelledMesh& mesh,
                                bool trustsOpenShells);

}  // namespace voxpipe
