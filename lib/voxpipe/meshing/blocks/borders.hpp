#pragma once

#include <vector>

#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// A vertex that faces share can show only one look. So each cell of a quad that touches a quad of
/// another look becomes a quad of its own, and no look spreads by more than that cell.
void cutAtBorders(std::vector<Quad>& quads);

}  // namespace voxpipe
