#pragma once

#include "voxpipe/api/detail/light_mesh.hpp"

namespace voxpipe::api {

/// Any model fits this many triangles, as a box.
inline constexpr int kBoxTriangles = 12;

/// A closed mesh within the plan's budget of triangles, which must be at least kBoxTriangles.
LightMesh fitToBudget(const LazyMesh& full, const RefitPlan& plan, const Context& context);

}  // namespace voxpipe::api
