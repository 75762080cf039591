#pragma once

#include <functional>
#include <optional>

#include "voxpipe/geometry/box_tree.hpp"

namespace voxpipe {

/// Lines of sight among triangles. It works in floats, so it serves votes and not exact tests.
class Sight {
 public:
  using Face = std::array<Vec3, 3>;

  struct Hit {
    std::uint32_t face;
    bool isBack;
    double distance;
  };
  using Stops = std::function<bool(const Hit&)>;

  /// `faceAt` gives each face below `count`, or nothing for one that is left out.
  Sight(std::size_t count, const std::function<std::optional<Face>(std::size_t)>& faceAt);

  /// Of a ball around all faces.
  const Vec3& centre() const { return centre_; }
  double radius() const { return radius_; }

  /// The nearest hit that `stops` the ray, as all do by default. `direction` is of unit length.
  /// It looks no farther than `reach`. `stops` is asked in no set order, and of every hit if it
  /// never says yes.
  std::optional<Hit> firstHit(const Vec3& from, const Vec3& direction, const Stops& stops = {},
                              double reach = BoxTree::kMiss) const;

 private:
  /// A corner and the two sides that leave it.
  static constexpr std::size_t kFaceFloats = 9;

  Vec3 centre_{0};
  double radius_ = 1;
  BoxTree tree_;
  std::vector<std::uint32_t> faces_;  // By slot.
  /// Relative to the ball's centre, in units of its radius. A leaf has the first float of each of
  /// its faces, then the second of each, and so on.
  std::vector<float> floats_;
};

/// Unit vectors, of which any run is spread evenly over the sphere. The same on every machine.
const Vec3& spreadDirection(std::size_t index);

/// Weights of a triangle's second and third corner, of which any run is spread evenly over it.
Vec2 spreadWeights(std::size_t index);

/// Its length is twice the area.
inline Vec3 scaledNormalOf(const Sight::Face& face) {
  return glm::cross(face[1] - face[0], face[2] - face[0]);
}

}  // namespace voxpipe
