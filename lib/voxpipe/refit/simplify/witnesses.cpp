#include "voxpipe/refit/simplify/witnesses.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/nearest_point.hpp"

namespace voxpipe::refit {

Witnesses::Witnesses(const TriangleMesh& mesh, double distance)
    : squaredLimit_(distance * distance), points_(mesh.triangles.size()) {
  std::vector<bool> isTaken(mesh.positions.size());
  for (std::uint32_t side = 0; side < mesh.sideCount(); ++side) {
    throwIfCancelledAt(side);
    const std::uint32_t from = mesh.vertexAt(side);
    const std::uint32_t to = mesh.vertexAt(nextSide(side));
    if (!isTaken[from]) points_[side / 3].push_back(mesh.positions[from]);
    isTaken[from] = true;
    if (from < to) points_[side / 3].push_back((mesh.positions[from] + mesh.positions[to]) / 2.0);
  }
}

bool Witnesses::allow(std::span<const std::uint32_t> corners, std::span<const std::uint32_t> gone,
                      std::span<const Facet> facets) {
  VOXPIPE_ASSERT(corners.size() == facets.size());
  std::vector<TriangleFrame> frames;
  frames.reserve(facets.size());
  for (const Facet& facet : facets) {
    frames.emplace_back(facet.corners[0], facet.corners[1], facet.corners[2]);
  }
  moved_.resize(facets.size());
  for (std::vector<Vec3>& points : moved_) points.clear();
  std::size_t last = 0;
  const auto file = [&](const Vec3& point) {
    for (std::size_t tries = 0; tries < frames.size(); ++tries, last = (last + 1) % frames.size()) {
      const TriangleFrame& frame = frames[last];
      if (squaredDistance(frame.pointAt(frame.nearestWeights(point)), point) > squaredLimit_) {
        continue;
      }
      moved_[last].push_back(point);
      return true;
    }
    return false;
  };
  for (std::size_t i = 0; i < corners.size(); ++i) {
    last = i;
    if (!std::ranges::all_of(points_[corners[i] / 3], file)) return false;
  }
  return std::ranges::all_of(gone, [&](std::uint32_t triangle) {
    return triangle == kNone || std::ranges::all_of(points_[triangle], file);
  });
}

void Witnesses::accept(std::span<const std::uint32_t> corners) {
  VOXPIPE_ASSERT(corners.size() == moved_.size());
  for (std::size_t i = 0; i < corners.size(); ++i) points_[corners[i] / 3].swap(moved_[i]);
}

void Witnesses::compact(const TriangleMesh& mesh) {
  VOXPIPE_ASSERT(points_.size() == mesh.triangles.size());
  std::size_t kept = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (mesh.triangles[i][0] != kNone) points_[kept++].swap(points_[i]);
  }
  points_.resize(kept);
}

}  // namespace voxpipe::refit
