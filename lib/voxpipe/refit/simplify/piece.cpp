#include "voxpipe/refit/simplify/piece.hpp"

#include <algorithm>
#include <utility>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe::refit {

void addQuadrics(Piece& piece, std::span<const std::uint32_t> twins, double weight) {
  // A plane that holds a rim or a border in place weighs as much as a strip this many cells wide.
  constexpr double kStripWidth = 2;
  VOXPIPE_ASSERT(twins.size() == piece.sideCount());
  VOXPIPE_ASSERT(piece.materials.empty() || piece.materials.size() == piece.triangles.size());
  piece.quadrics.resize(piece.positions.size());
  std::vector<glm::vec3> normals(piece.triangles.size());
  for (std::size_t i = 0; i < piece.triangles.size(); ++i) {
    throwIfCancelledAt(i);
    const Vec3 facing = piece.facingOf(i);
    const double length = glm::length(facing) + 1e-30;
    const Vec3 normal = facing * (1 / length);
    normals[i] = normal;
    const Quadric plane =
        Quadric::ofPlane(normal, piece.positions[piece.triangles[i][0]], weight * length / 6);
    for (const std::uint32_t vertex : piece.triangles[i]) piece.quadrics[vertex] += plane;
  }
  for (std::uint32_t side = 0; side < twins.size(); ++side) {
    throwIfCancelledAt(side);
    if (twins[side] < side || twins[side] == kNone) continue;
    const std::uint32_t own = side / 3;
    const std::uint32_t other = twins[side] / 3;
    const bool isRim = glm::dot(normals[own], normals[other]) < -0.7F;
    if (!isRim && (piece.materials.empty() || piece.materials[own] == piece.materials[other])) {
      continue;
    }
    const std::array ends{piece.vertexAt(side), piece.vertexAt(nextSide(side))};
    const Vec3 along = piece.positions[ends[1]] - piece.positions[ends[0]];
    const Quadric upright =
        Quadric::ofPlane(unitOrZero(glm::cross(along, Vec3(normals[own]))),
                         piece.positions[ends[0]], weight * glm::length(along) * kStripWidth / 2);
    for (const std::uint32_t end : ends) piece.quadrics[end] += upright;
  }
}

Piece merge(std::span<Piece> pieces) {
  if (pieces.size() == 1) return std::move(pieces[0]);
  // At first the vertices of all pieces are numbered in one sequence, duplicates included.
  std::vector<Piece::Joint> joints;
  std::uint32_t count = 0;
  for (const Piece& piece : pieces) {
    for (const Piece::Joint& joint : piece.joints) {
      VOXPIPE_ASSERT(joint.vertex < piece.positions.size());
      joints.push_back({count + joint.vertex, joint.name});
    }
    count += static_cast<std::uint32_t>(piece.positions.size());
  }
  std::ranges::stable_sort(joints, {}, &Piece::Joint::name);
  std::vector<std::uint32_t> numbers(count, kNone);
  Piece whole;
  for (const Piece::Joint& joint : joints) {
    if (whole.joints.empty() || whole.joints.back().name != joint.name) {
      whole.joints.push_back(joint);
    } else {
      numbers[joint.vertex] = whole.joints.back().vertex;
    }
  }

  std::uint32_t first = 0;
  for (Piece& held : pieces) {
    throwIfCancelled();
    const Piece piece = std::exchange(held, {});
    for (std::size_t i = 0; i < piece.positions.size(); ++i) {
      std::uint32_t& number = numbers[first + i];
      if (number != kNone) {
        // A joint takes the number of an earlier vertex, which has been renumbered already.
        VOXPIPE_ASSERT(number < first + i);
        number = numbers[number];
        if (!piece.quadrics.empty()) whole.quadrics[number] += piece.quadrics[i];
        continue;
      }
      number = static_cast<std::uint32_t>(whole.positions.size());
      whole.positions.push_back(piece.positions[i]);
      if (!piece.quadrics.empty()) whole.quadrics.push_back(piece.quadrics[i]);
    }
    for (const auto& [a, b, c] : piece.triangles) {
      whole.triangles.push_back({numbers[first + a], numbers[first + b], numbers[first + c]});
    }
    whole.materials.insert(whole.materials.end(), piece.materials.begin(), piece.materials.end());
    whole.mayCross |= piece.mayCross;
    first += static_cast<std::uint32_t>(piece.positions.size());
  }
  for (Piece::Joint& joint : whole.joints) joint.vertex = numbers[joint.vertex];
  // Either all pieces had quadrics, or none had; and likewise materials.
  VOXPIPE_ASSERT(whole.quadrics.empty() || whole.quadrics.size() == whole.positions.size());
  VOXPIPE_ASSERT(whole.materials.empty() || whole.materials.size() == whole.triangles.size());
  return whole;
}

}  // namespace voxpipe::refit
