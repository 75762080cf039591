#pragma once

#include "support/meshes.hpp"

// The reference for what is inside an open mesh: every ray against every facet.

namespace voxpipe::test {

/// Whether the first facet along the ray shows its back; nothing if there is none. A facet with a
/// reversed twin is a front from both sides.
std::optional<bool> seesBack(const std::vector<Facet>& facets, const Vec3& from,
                             const Vec3& direction);

/// By 48 lines of sight: most first meet a back face, or hardly any leaves and the winding number
/// agrees.
bool isInsideBySight(const std::vector<Facet>& facets, const Vec3& point);

}  // namespace voxpipe::test
