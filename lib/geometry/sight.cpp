#include "voxpipe/geometry/sight.hpp"

#include <algorithm>
#include <cmath>

namespace voxpipe {

Sight::Sight(std::size_t count, const std::function<std::optional<Face>(std::size_t)>& faceAt) {
  Vec3 low(std::numeric_limits<double>::infinity());
  Vec3 high = -low;
  for (std::size_t i = 0; i < count; ++i) {
    const std::optional<Face> face = faceAt(i);
    if (!face) continue;
    for (const Vec3& corner : *face) {
      low = glm::min(low, corner);
      high = glm::max(high, corner);
    }
  }
  if (low.x > high.x || low == high) return;
  centre_ = (low + high) / 2.0;
  radius_ = glm::distance(centre_, high);

  std::vector<Stored> faces;
  std::vector<FloatBox> boxes;
  faces.reserve(count);
  boxes.reserve(count);
  const double scale = 1 / radius_;
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::optional<Face> face = faceAt(i);
    if (!face) continue;
    const auto& [a, b, c] = *face;
    faces.push_back({(a - centre_) * scale, (b - a) * scale, (c - a) * scale, i});
    FloatBox& box = boxes.emplace_back();
    for (const Vec3& corner : *face) box.add(glm::vec3((corner - centre_) * scale));
  }
  tree_ = BoxTree(boxes);
  faces_.reserve(faces.size());
  for (const std::uint32_t item : tree_.order()) faces_.push_back(faces[item]);
}

std::optional<Sight::Hit> Sight::firstHit(const Vec3& from, const Vec3& direction,
                                          const Stops& stops) const {
  const glm::vec3 origin((from - centre_) / radius_);
  const glm::vec3 along(direction);
  glm::vec3 inverse;
  for (int axis = 0; axis < 3; ++axis) {
    inverse[axis] = std::abs(along[axis]) > 1e-20F ? 1 / along[axis] : 1e20F;
  }
  const auto distanceTo = [&](const FloatBox& box) {
    const glm::vec3 a = (box.low - origin) * inverse;
    const glm::vec3 b = (box.high - origin) * inverse;
    const glm::vec3 in = glm::min(a, b);
    const glm::vec3 out = glm::max(a, b);
    const float enters = std::max(std::max(in.x, in.y), std::max(in.z, 0.0F));
    return enters <= std::min(std::min(out.x, out.y), out.z) * 1.00001F ? enters : BoxTree::kMiss;
  };
  float limit = BoxTree::kMiss;
  std::optional<Hit> first;
  tree_.search(limit, distanceTo, [&](std::uint32_t slot) {
    // Möller and Trumbore 1997.
    const Stored& face = faces_[slot];
    const glm::vec3 across = glm::cross(along, face.second);
    const float facing = glm::dot(face.first, across);
    const glm::vec3 offset = (origin - face.corner) * (facing < 0 ? -1.0F : 1.0F);
    const glm::vec3 turned = glm::cross(offset, face.first);
    const float u = glm::dot(offset, across);
    const float v = glm::dot(along, turned);
    if (std::min(std::min(u, v), std::abs(facing) - u - v) < 0 || facing == 0) return;
    const float distance = glm::dot(face.second, turned) / std::abs(facing);
    if (!(distance > 0 && distance < limit)) return;
    const Hit hit{face.face, facing < 0, distance * radius_};
    if (stops && !stops(hit)) return;
    first = hit;
    limit = distance;
  });
  return first;
}

const Vec3& spreadDirection(std::size_t index) {
  static const auto directions = [] {
    // Turning by the golden angle needs no sine, whose last bit differs among C libraries.
    const Vec2 turn(-0.7373688780783197, 0.6754902942615238);
    std::array<Vec3, 1024> made;
    Vec2 around(0.8, 0.6);
    double height = 0.3;
    for (Vec3& direction : made) {
      const double y = 2 * height - 1;
      const Vec2 flat = around * std::sqrt(1 - y * y);
      direction = {flat.x, y, flat.y};
      around = {around.x * turn.x - around.y * turn.y, around.x * turn.y + around.y * turn.x};
      height = glm::fract(height + 0.7548776662466927);
    }
    return made;
  }();
  return directions[index % directions.size()];
}

Vec2 spreadWeights(std::size_t index) {
  // The R2 sequence (Roberts 2018), folded.
  const Vec2 place = glm::fract(Vec2(0.31, 0.37) + Vec2(0.5698402909980532, 0.7548776662466927) *
                                                       static_cast<double>(index));
  return place.x + place.y > 1 ? 1.0 - place : place;
}

}  // namespace voxpipe
