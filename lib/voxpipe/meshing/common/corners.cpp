#include "voxpipe/meshing/common/corners.hpp"

#include <algorithm>

#include "voxpipe/geometry/corner_split.hpp"

namespace voxpipe {
namespace {

void mendSeams(MeshChunk& chunk, double cellSize) {
  // A vertex may be most of a cell from the point that its UV is of.
  const auto rateOf = [&](std::uint32_t a, std::uint32_t b) {
    return glm::length(Vec2(chunk.uvs[a] - chunk.uvs[b])) /
           (glm::length(chunk.positions[a] - chunk.positions[b]) / cellSize + 1);
  };
  std::vector<double> rates;
  for (const Face& face : chunk.faces) {
    if (const double rate = rateOf(face[0], face[1]); rate > 0) rates.push_back(rate);
  }
  const auto middle = rates.begin() + std::ssize(rates) / 2;
  std::ranges::nth_element(rates, middle);
  // In a palette of flat colours, every step is a seam; and an eighth of the texture always is.
  const double most = rates.size() * 8 < chunk.faces.size() ? 0 : std::min(6 * *middle, 0.125);

  for (const Face& face : chunk.faces) {
    const auto corners = std::span(face).first(static_cast<std::size_t>(cornerCount(face)));
    const std::uint32_t anchor = *std::ranges::max_element(corners, {}, [&](std::uint32_t own) {
      return std::ranges::count_if(corners,
                                   [&](std::uint32_t other) { return rateOf(own, other) <= most; });
    });
    for (const std::uint32_t vertex : corners) {
      chunk.cornerUvs.push_back(chunk.uvs[rateOf(anchor, vertex) <= most ? vertex : anchor]);
    }
  }
}

}  // namespace

void settleCorners(Patch& patch, const MeshPlan& plan) {
  if (patch.chunk.faces.empty()) return;
  if (plan.mendsSeams) mendSeams(patch.chunk, plan.grid.size);
  if (plan.options.corners == MeshOptions::Corners::kSplit) splitCorners(patch.chunk);
}

}  // namespace voxpipe
