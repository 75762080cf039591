#include "voxpipe/geometry/sight.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {
namespace {

class Ray {
 public:
  Ray(const glm::vec3& origin, const glm::vec3& along)
      : origin_(fourTimes(origin)),
        along_(fourTimes(along)),
        inverse_(fourTimes(inverseOf(along))) {}

  Four distancesTo(const FourBoxes& boxes) const {
    Four enters{};
    Four leaves = Four{} + BoxTree::kMiss;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const Four a = (boxes.low[axis] - origin_[axis]) * inverse_[axis];
      const Four b = (boxes.high[axis] - origin_[axis]) * inverse_[axis];
      enters = greater(enters, lesser(a, b));
      leaves = lesser(leaves, greater(a, b));
    }
    return enters <= leaves * 1.00001F ? enters : Four{} + BoxTree::kMiss;
  }

  struct Meetings {
    Four distances;  // Above 0 for a hit.
    Four facings;    // Below 0 for a back.
  };

  /// Möller and Trumbore 1997.
  Meetings meet(const FourPoints& corner, const FourPoints& first, const FourPoints& second) const {
    const FourPoints across = cross(along_, second);
    const Four facing = dot(first, across);
    const Four sign = facing < 0 ? Four{} - 1 : Four{} + 1;
    const FourPoints offset{(origin_[0] - corner[0]) * sign, (origin_[1] - corner[1]) * sign,
                            (origin_[2] - corner[2]) * sign};
    const FourPoints turned = cross(offset, first);
    const Four u = dot(offset, across);
    const Four v = dot(along_, turned);
    const Four whole = facing * sign;
    const auto isHit = (lesser(lesser(u, v), whole - u - v) >= 0) & (whole > 0);
    return {isHit ? dot(second, turned) / whole : Four{}, facing};
  }

 private:
  static glm::vec3 inverseOf(glm::vec3 along) {
    for (int axis = 0; axis < 3; ++axis) {
      along[axis] = std::abs(along[axis]) > 1e-20F ? 1 / along[axis] : 1e20F;
    }
    return along;
  }

  FourPoints origin_;
  FourPoints along_;
  FourPoints inverse_;
};

}  // namespace

Sight::Sight(std::size_t count, const std::function<std::optional<Face>(std::size_t)>& faceAt) {
  Vec3 low(std::numeric_limits<double>::infinity());
  Vec3 high = -low;
  for (std::size_t i = 0; i < count; ++i) {
    throwIfCancelledAt(i);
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

  std::vector<std::uint32_t> faces;
  std::vector<FloatBox> boxes;
  faces.reserve(count);
  boxes.reserve(count);
  const double scale = 1 / radius_;
  for (std::uint32_t i = 0; i < count; ++i) {
    throwIfCancelledAt(i);
    const std::optional<Face> face = faceAt(i);
    if (!face) continue;
    faces.push_back(i);
    FloatBox& box = boxes.emplace_back();
    for (const Vec3& corner : *face) box.add(glm::vec3((corner - centre_) * scale));
  }
  tree_ = BoxTree(boxes);
  boxes = {};
  faces_.reserve(faces.size());
  for (const std::uint32_t item : tree_.order()) faces_.push_back(faces[item]);
  // Four floats are read from every run, the last too.
  resizeCancellably(floats_, kFaceFloats * faces_.size() + 3);
  std::size_t leafCount = 0;
  tree_.forEachLeaf([&](BoxTree::Leaf leaf) {
    throwIfCancelledAt(leafCount++);
    for (std::size_t lane = 0; lane < leaf.count; ++lane) {
      const auto [a, b, c] = faceAt(faces_[leaf.first + lane]).value_or(Face{});
      std::size_t place = kFaceFloats * leaf.first + lane;
      for (const Vec3& vector : {a - centre_, b - a, c - a}) {
        for (int axis = 0; axis < 3; ++axis, place += leaf.count) {
          floats_[place] = static_cast<float>(vector[axis] * scale);
        }
      }
    }
  });
}

std::optional<Sight::Hit> Sight::firstHit(const Vec3& from, const Vec3& direction,
                                          const Stops& stops, double reach) const {
  const Ray ray((from - centre_) / radius_, direction);
  auto limit = static_cast<float>(reach / radius_);
  std::optional<Hit> first;
  const auto distancesTo = [&](const FourBoxes& boxes) { return ray.distancesTo(boxes); };
  tree_.search(limit, distancesTo, [&](BoxTree::Leaf leaf) {
    std::array<FourPoints, 3> vectors;
    for (std::size_t i = 0; i < kFaceFloats; ++i) {
      std::memcpy(&vectors[i / 3][i % 3], &floats_[kFaceFloats * leaf.first + i * leaf.count],
                  sizeof(Four));
    }
    const auto [distances, facings] = ray.meet(vectors[0], vectors[1], vectors[2]);
    for (unsigned lanes = bitsOf(distances > 0) & ((1U << leaf.count) - 1); lanes != 0;
         lanes &= lanes - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
      const Hit hit{faces_[leaf.first + lane], facings[lane] < 0, distances[lane] * radius_};
      if (distances[lane] >= limit || (stops && !stops(hit))) continue;
      first = hit;
      limit = distances[lane];
    }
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
