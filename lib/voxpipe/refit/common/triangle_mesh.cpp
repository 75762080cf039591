#include "voxpipe/refit/common/triangle_mesh.hpp"

#include <cmath>
#include <numbers>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/core/disjoint_sets.hpp"

namespace voxpipe::refit {

std::pair<Vec3, Vec3> TriangleMesh::bounds() const {
  std::pair box{positions[0], positions[0]};
  for (const Vec3& position : positions) {
    box = {glm::min(box.first, position), glm::max(box.second, position)};
  }
  return box;
}

std::vector<std::uint32_t> findTwins(const TriangleMesh& mesh) {
  // Each vertex has a list of the sides to higher vertices that still wait for their twin.
  struct Waiting {
    std::uint32_t higher;
    std::uint32_t next;
  };
  VOXPIPE_ASSERT(mesh.triangles.size() < kNone / 3);
  std::vector<std::uint32_t> twins(mesh.sideCount(), kNone);
  std::vector<std::uint32_t> firsts(mesh.positions.size(), kNone);
  std::vector<Waiting> waiting;
  resizeCancellably(waiting, mesh.sideCount());
  for (std::uint32_t side = 0; const Corners& corners : mesh.triangles) {
    throwIfCancelledAt(side / 3);
    for (std::size_t i = 0; i < 3; ++i, ++side) {
      const auto [lower, higher] = std::minmax(corners[i], corners[i == 2 ? 0 : i + 1]);
      VOXPIPE_ASSERT(lower < higher && higher < mesh.positions.size());
      std::uint32_t* link = &firsts[lower];
      while (*link != kNone && waiting[*link].higher != higher) link = &waiting[*link].next;
      if (*link == kNone) {
        waiting[side] = {higher, firsts[lower]};
        firsts[lower] = side;
      } else {
        // Neighbouring triangles face the same way, so they run along their edge in opposite
        // directions.
        VOXPIPE_ASSERT(mesh.vertexAt(*link) != corners[i]);
        twins[twins[side] = *link] = side;
        *link = waiting[*link].next;
      }
    }
  }
  return twins;
}

double angleAt(const TriangleMesh& mesh, std::uint32_t corner) {
  const Vec3 at = mesh.positions[mesh.vertexAt(corner)];
  const Vec3 a = mesh.positions[mesh.vertexAt(nextSide(corner))] - at;
  const Vec3 b = mesh.positions[mesh.vertexAt(previousSide(corner))] - at;
  return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

std::vector<glm::vec3> findCornerNormals(const TriangleMesh& mesh, double creaseDegrees) {
  std::vector<Vec3> facings(mesh.triangles.size());
  for (std::size_t i = 0; i < facings.size(); ++i) {
    throwIfCancelledAt(i);
    facings[i] = unitOrZero(mesh.facingOf(i));
  }
  const double least = std::cos(creaseDegrees * (std::numbers::pi / 180)) - 1e-9;
  const std::vector<std::uint32_t> twins = findTwins(mesh);
  DisjointSets fans(twins.size());
  for (std::uint32_t side = 0; side < twins.size(); ++side) {
    throwIfCancelledAt(side);
    if (twins[side] != kNone && glm::dot(facings[side / 3], facings[twins[side] / 3]) >= least) {
      fans.join(side, nextSide(twins[side]));
    }
  }
  std::vector<glm::vec3> normals(twins.size(), glm::vec3(0));
  for (std::uint32_t corner = 0; corner < twins.size(); ++corner) {
    throwIfCancelledAt(corner);
    // Also by size, a little: a narrow bevel should not tilt the normals of a large flat face.
    const double size = std::sqrt(glm::length(mesh.facingOf(corner / 3)));
    normals[fans.find(corner)] += facings[corner / 3] * (angleAt(mesh, corner) * size);
  }
  for (auto corner = static_cast<std::uint32_t>(twins.size()); corner-- > 0;) {
    throwIfCancelledAt(corner);
    const Vec3 normal = unitOrZero(normals[fans.find(corner)]);
    normals[corner] = normal != Vec3(0) ? normal : Vec3(0, 1, 0);
  }
  return normals;
}

}  // namespace voxpipe::refit
