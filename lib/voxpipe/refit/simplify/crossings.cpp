#include "voxpipe/refit/simplify/crossings.hpp"

#include <algorithm>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"
#include "voxpipe/geometry/morton.hpp"

namespace voxpipe::refit {
namespace {

/// In cells. Positions are already rounded as the file will have them, so this only covers our own
/// arithmetic and that of a reader.
constexpr double kGap = 2e-5;

/// Whether the side of `a` opposite its corner `shared` keeps clear of `b`.
bool isClearOf(const Facet& a, int shared, const Facet& b) {
  const Vec3& from = a.corners[(shared + 1) % 3];
  const Vec3& to = a.corners[(shared + 2) % 3];
  return areSeparated(b.corners, {from, to, to}, kGap);
}

}  // namespace

FloatBox Facet::box() const {
  FloatBox box;
  for (const Vec3& corner : corners) box.add(corner);
  const glm::vec3 slack = glm::max(glm::abs(box.low), glm::abs(box.high)) * 1e-6F + 1e-4F;
  return {box.low - slack, box.high + slack};
}

bool cross(const Facet& a, const Facet& b) {
  int count = 0;
  int inA = 0;
  int inB = 0;
  for (int i = 0; i < 9; ++i) {
    if (a.vertices[i / 3] != b.vertices[i % 3]) continue;
    ++count;
    inA += i / 3;
    inB += i % 3;
  }
  if (count == 0) return !areSeparated(a.corners, b.corners, kGap);
  if (count == 1) return !isClearOf(a, inA, b) || !isClearOf(b, inB, a);
  if (count == 3) return true;
  const Vec3 facing = glm::cross(a.corners[1] - a.corners[0], a.corners[2] - a.corners[0]);
  return glm::dot(facing, glm::cross(b.corners[1] - b.corners[0], b.corners[2] - b.corners[0])) <
             0 &&
         std::abs(glm::dot(facing, b.corners[3 - inB] - a.corners[0])) <=
             kGap * glm::length(facing);
}

MovingBoxes::MovingBoxes(const TriangleMesh& mesh) : leaves_(mesh.triangles.size()) {
  std::vector<FloatBox> boxes;
  std::vector<std::uint32_t> triangles;
  for (std::uint32_t i = 0; i < mesh.triangles.size(); ++i) {
    throwIfCancelledAt(i);
    if (mesh.triangles[i][0] == kNone) continue;
    boxes.push_back(Facet{mesh.triangles[i], mesh.cornersOf(i)}.box());
    triangles.push_back(i);
  }
  if (boxes.empty()) return;
  const MortonOrder sorted = sortByMorton(boxes);
  nodes_.reserve(2 * boxes.size());
  build(boxes, sorted.order, sorted.codes, triangles, kNone);
}

void MovingBoxes::build(std::span<const FloatBox> boxes, std::span<const std::uint32_t> items,
                        std::span<const std::uint32_t> codes,
                        std::span<const std::uint32_t> triangles, std::uint32_t parent) {
  const auto own = static_cast<std::uint32_t>(nodes_.size());
  throwIfCancelledAt(own);
  parents_.push_back(parent);
  if (items.size() == 1) {
    nodes_.push_back({boxes[items[0]], own + 1, triangles[items[0]]});
    leaves_[triangles[items[0]]] = own;
  } else {
    nodes_.push_back({{}, 0, kNone});
    const std::uint32_t lower = mortonSplit(codes);
    VOXPIPE_ASSERT(lower > 0 && lower < items.size());
    build(boxes, items.first(lower), codes.first(lower), triangles, own);
    build(boxes, items.subspan(lower), codes.subspan(lower), triangles, own);
    nodes_[own].end = static_cast<std::uint32_t>(nodes_.size());
  }
  if (parent != kNone) nodes_[parent].box.add(nodes_[own].box);
}

void MovingBoxes::update(std::uint32_t triangle, const FloatBox& box) {
  VOXPIPE_ASSERT(nodes_[leaves_[triangle]].triangle == triangle);
  nodes_[leaves_[triangle]].box = box;
  for (std::uint32_t node = parents_[leaves_[triangle]]; node != kNone; node = parents_[node]) {
    const FloatBox before = nodes_[node].box;
    nodes_[node].box.add(box);
    if (nodes_[node].box.low == before.low && nodes_[node].box.high == before.high) return;
  }
}

bool hasCrossing(const TriangleMesh& mesh, bool isThorough) {
  constexpr float kAlike = 0.3F;
  std::vector<glm::vec3> normals(mesh.triangles.size());
  glm::vec3 sum(0);
  for (std::size_t i = 0; i < normals.size(); ++i) {
    throwIfCancelledAt(i);
    sum += normals[i] = unitOrZero(mesh.facingOf(i));
  }
  // If two normals differ by more than kAlike allows, at least one of them is far from the mean.
  // So only the triangles with such a normal need to be tested.
  const glm::vec3 mean = unitOrZero(sum);
  const auto isSuspect = [&](const glm::vec3& normal) {
    return isThorough || glm::dot(normal, mean) < 0.81F;
  };
  if (std::ranges::none_of(normals, isSuspect)) return false;

  const MovingBoxes boxes(mesh);
  bool isFound = false;
  for (std::uint32_t i = 0; i < normals.size() && !isFound; ++i) {
    if (!isSuspect(normals[i])) continue;
    throwIfCancelled();
    const Facet own{mesh.triangles[i], mesh.cornersOf(i)};
    boxes.forEachNear(own.box(), [&](std::uint32_t other) {
      if (!isThorough && glm::dot(normals[i], normals[other]) > kAlike) return;
      if (other <= i && isSuspect(normals[other])) return;
      isFound |= cross(own, {mesh.triangles[other], mesh.cornersOf(other)});
    });
  }
  return isFound;
}

}  // namespace voxpipe::refit
