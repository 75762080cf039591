#pragma once

#include <optional>

#include "voxpipe/refit/texture/charts.hpp"

namespace voxpipe::refit {

/// In texels: the least gap between two charts.
inline constexpr int kChartGap = 4;

/// For each corner of the mesh, its UV in a square atlas of `side` texels, which the charts fill as
/// far as they can at one scale. Nothing if they are too many for it.
std::optional<std::vector<glm::vec2>> packCharts(const std::vector<Chart>& charts, int side);

}  // namespace voxpipe::refit
