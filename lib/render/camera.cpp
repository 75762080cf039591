#include "voxpipe/render/camera.hpp"

#include <cmath>
#include <numbers>

#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {
namespace {

constexpr double kFilledShare = 0.92;

/// The cosine and sine, rounded so that right angles are exact and C libraries agree.
Vec2 directionAt(double degrees) {
  const double angle = std::fmod(degrees, 360) * (std::numbers::pi / 180);
  return glm::round(Vec2(std::cos(angle), std::sin(angle)) * 0x1p30) * 0x1p-30;
}

}  // namespace

Camera::Camera(const Tree& tree, const RenderOptions& options) {
  const Vec2 around = directionAt(options.azimuth);
  const Vec2 above = directionAt(options.elevation);
  toEye = {around.y * above.x, above.y, around.x * above.x};
  right = {around.x, 0, -around.y};
  up = glm::cross(toEye, right);
  if (tree.empty()) return;

  // Leaf by leaf, since the outline of a round model is much smaller than that of its bounds.
  Vec3 low(std::numeric_limits<double>::infinity());
  Vec3 high = -low;
  const auto include = [&](const Vec3& corner, const Vec3& sides) {
    const auto seen = [&](const Vec3& v, auto&& filter) {
      return Vec3(glm::dot(v, filter(right)), glm::dot(v, filter(up)), glm::dot(v, filter(toEye)));
    };
    const Vec3 centre = seen(corner + sides / 2.0, [](const Vec3& axis) { return axis; });
    const Vec3 reach = seen(sides / 2.0, [](const Vec3& axis) { return glm::abs(axis); });
    low = glm::min(low, centre - reach);
    high = glm::max(high, centre + reach);
  };
  forEachBrick(tree, [&](Coord key, const Slot<Brick>& brick) {
    if (brick.isTile()) return include(toVec3(key << kBrickShift), Vec3(1 << kBrickShift));
    brick.mask().forEach([&](int index) {
      const Box cells = brick[index].mask().bounds();
      include(toVec3((key * 8 + slotCoord(index)) * 8 + cells.min),
              toVec3(cells.max - cells.min) + 1.0);
    });
  });

  const Vec3 size = high - low;
  const Vec3 middle = (low + high) / 2.0;
  span = std::max(size.x, size.y);
  cellsPerPixel = std::max(size.x / options.width, size.y / options.height) / kFilledShare;
  topLeft = right * (middle.x - cellsPerPixel * options.width / 2) +
            up * (middle.y + cellsPerPixel * options.height / 2) + toEye * (high.z + 1);
}

}  // namespace voxpipe
