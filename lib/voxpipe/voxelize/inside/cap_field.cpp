#include "voxpipe/voxelize/inside/cap_field.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/tree/mask.hpp"

namespace voxpipe {
namespace {

/// A node counts as a dipole from this many times its radius.
constexpr double kFarRatio = 4;
/// A rim is near within this many times a cube's side of its centre.
constexpr double kRimRatio = 1.125;

Vec3 sumOf(const std::array<Vec3, 3>& corners) { return corners[0] + corners[1] + corners[2]; }

Vec3 areaVectorOf(const std::array<Vec3, 3>& corners) {
  return glm::cross(corners[1] - corners[0], corners[2] - corners[0]) * 0.5;
}

/// May say yes for a triangle that only comes close.
bool meetsCube(const std::array<Vec3, 3>& corners, const Vec3& centre, double halfSide) {
  const Vec3 normal = areaVectorOf(corners);
  if (std::abs(glm::dot(normal, centre - corners[0])) >
      glm::dot(glm::abs(normal), Vec3(halfSide))) {
    return false;
  }
  const TriangleFrame frame(corners[0], corners[1], corners[2]);
  return squaredDistance(frame.pointAt(frame.nearestWeights(centre)), centre) <=
         3 * halfSide * halfSide;
}

}  // namespace

CapField::CapField(const std::vector<Point>& points, const std::vector<Cap>& caps) {
  double largest = 0;
  for (const Cap& cap : caps) {
    if (!cap.matters) continue;
    const Triangle triangle = triangleAt(points, cap.corners);
    faces_.push_back(
        {{toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2])}, cap.rimEdges});
    largest = std::max(largest, glm::length(areaVector(triangle)));
  }
  if (largest == 0) return;
  // Near a sheet of side L, the field changes by about 1 / L in a cell.
  threshold_ += 1 / (128 * std::sqrt(std::max(largest, 1.0)));
  build(0, static_cast<std::uint32_t>(faces_.size()));
}

void CapField::build(std::uint32_t first, std::uint32_t count) {
  const std::span<Face> faces = std::span(faces_).subspan(first, count);
  Dipole dipole{Vec3(0), Vec3(0)};
  double weight = 0;
  Vec3 low = sumOf(faces[0].corners);
  Vec3 high = low;
  for (const Face& face : faces) {
    const Vec3 facing = areaVectorOf(face.corners);
    const double area = glm::length(facing) + 1e-12;
    dipole.areaVector += facing;
    dipole.centre += sumOf(face.corners) * area;
    weight += 3 * area;
    low = glm::min(low, sumOf(face.corners));
    high = glm::max(high, sumOf(face.corners));
  }
  dipole.centre /= weight;
  double radiusSquared = 0;
  for (const Face& face : faces) {
    for (const Vec3& corner : face.corners) {
      radiusSquared = std::max(radiusSquared, squaredDistance(corner, dipole.centre));
    }
  }
  nodes_.push_back({dipole, std::sqrt(radiusSquared), first, count});
  if (count == 1) return;

  const Vec3 spread = high - low;
  const int axis = spread.x >= std::max(spread.y, spread.z) ? 0 : spread.y >= spread.z ? 1 : 2;
  std::ranges::stable_sort(faces, {}, [&](const Face& face) { return sumOf(face.corners)[axis]; });
  build(first, count / 2);
  build(first + count / 2, count - count / 2);
}

CapField::Nearness CapField::nearness(Coord corner, std::int64_t side) const {
  const auto length = static_cast<double>(side);
  const Vec3 centre = toVec3(corner) + length / 2;
  const double reach = kRimRatio * length;
  Nearness found;
  for (std::size_t i = 0; i < nodes_.size() && !found.hasRim;) {
    const Node& node = nodes_[i];
    const double apart = node.radius + reach;
    const bool isFar = squaredDistance(node.dipole.centre, centre) > apart * apart;
    i += isFar ? node.subtreeSize() : 1;
    if (isFar || node.faceCount > 1) continue;

    const Face& face = faces_[node.firstFace];
    found.hasCap = found.hasCap || meetsCube(face.corners, centre, length / 2 - 0.49);
    forEachBit(face.rimEdges, [&](int edge) {
      const Vec3& from = face.corners[edge];
      const Vec3& to = face.corners[(edge + 1) % 3];
      const Vec3 nearest = from + (to - from) * nearestOnSegment(centre, from, to);
      found.hasRim |= squaredDistance(nearest, centre) < reach * reach;
    });
  }
  return found;
}

CornerValues CapField::at(Coord corner, std::int64_t side) const {
  thread_local std::vector<const std::array<Vec3, 3>*> near;
  thread_local std::vector<const Dipole*> far;
  near.clear();
  far.clear();
  const auto span = static_cast<double>(side - 1);
  const Vec3 low = toVec3(corner) + 0.5;
  for (std::size_t i = 0; i < nodes_.size();) {
    const Node& node = nodes_[i];
    const Vec3 toNearestCorner = glm::abs(node.dipole.centre - (low + span / 2)) - span / 2;
    const double apart = kFarRatio * node.radius;
    const bool isFar = glm::dot(toNearestCorner, toNearestCorner) > apart * apart;
    if (isFar) {
      far.push_back(&node.dipole);
    } else if (node.faceCount == 1 && node.dipole.areaVector != Vec3(0)) {
      near.push_back(&faces_[node.firstFace].corners);
    }
    i += isFar ? node.subtreeSize() : 1;
  }
  return windingKernel(low, span, near, far);
}

void CapField::descend(Coord key, int level, const Box& cells, int shift,
                       std::vector<Coord>& keys) const {
  const Coord corner = key << level;
  const Nearness found = nearness(corner, std::int64_t{1} << level);
  if (!found.hasCap && !found.hasRim) {
    const auto [low, high] = likelyRange(at(corner, std::int64_t{1} << level));
    if (low > -0.5 && high < 0.5) return;
  }
  if (level == shift) {
    keys.push_back(key);
    return;
  }
  const Box halves =
      Box::cube(key * 2, 2) & Box{cells.min >> (level - 1), cells.max >> (level - 1)};
  halves.forEach([&](Coord half) { descend(half, level - 1, cells, shift, keys); });
}

void CapField::listDisturbed(const Box& cells, int shift, std::vector<Coord>& keys) const {
  if (empty() || cells.empty()) return;
  const auto longest =
      static_cast<std::uint64_t>(std::max({cells.extent(0), cells.extent(1), cells.extent(2)}));
  const int level = std::clamp(static_cast<int>(std::bit_width(longest)) - 1, shift, 30);
  Box{cells.min >> level, cells.max >> level}.forEach(
      [&](Coord key) { descend(key, level, cells, shift, keys); });
}

std::pair<double, double> likelyRange(const CornerValues& corners) {
  const auto [low, high] = std::ranges::minmax(corners);
  const double slack = (high - low) / 4;
  return {low - slack, high + slack};
}

}  // namespace voxpipe
