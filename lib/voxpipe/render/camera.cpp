#include "voxpipe/render/camera.hpp"

#include <cmath>
#include <numbers>

#include "voxpipe/tree/neighbourhood.hpp"
#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {
namespace {

constexpr double kFilledShare = 0.92;
/// In cells. Each point of a surface has a voxel in its own cell or in one beside that.
constexpr double kSurfaceMargin = 1.5;

/// The cosine and sine, rounded so that right angles are exact and C libraries agree.
Vec2 directionAt(double degrees) {
  const double angle = std::fmod(degrees, 360) * (std::numbers::pi / 180);
  return glm::round(Vec2(std::cos(angle), std::sin(angle)) * 0x1p30) * 0x1p-30;
}

}  // namespace

void Camera::forEachSeenBox(const Tree& tree,
                            const std::function<void(const Vec3&, const Vec3&)>& visit) const {
  const auto visitCells = [&](Coord corner, const Box& slots, int side) {
    const Vec3 half = (toVec3(slots.max - slots.min) + 1.0) * (side / 2.0) + margin;
    const Vec3 centre = seen(toVec3(corner + slots.min * side) + (half - margin));
    const Vec3 reach(glm::dot(half, glm::abs(right)), glm::dot(half, glm::abs(up)),
                     glm::dot(half, glm::abs(toEye)));
    visit(centre - reach, centre + reach);
  };
  forEachBrick(tree, [&](Coord key, const Slot<Brick>& brick) {
    if (brick.isTile()) return visitCells(key << kBrickShift, {{}, {}}, 1 << kBrickShift);
    const Mask hidden = enclosedBits([&](Coord offset) -> const Mask& {
      return offset == Coord{} ? brick.tileMask() : kEmptyMask;
    });
    (brick.mask() & ~hidden).forEach([&](int index) {
      visitCells((key * 8 + slotCoord(index)) * 8, brick[index].mask().bounds(), 1);
    });
  });
}

Camera::Camera(const Tree& tree, const RenderOptions& options)
    : zenith(options.isZUp ? Vec3(0, 0, 1) : Vec3(0, 1, 0)),
      margin(options.isSmooth ? kSurfaceMargin : 0) {
  const Vec2 around = directionAt(options.azimuth);
  const Vec2 above = directionAt(options.elevation);
  toEye = {around.y * above.x, above.y, around.x * above.x};
  right = {around.x, 0, -around.y};
  if (options.isZUp) {
    toEye = {toEye.x, -toEye.z, toEye.y};
    right = {right.x, -right.z, right.y};
  }
  up = glm::cross(toEye, right);
  if (tree.empty()) return;
  anchor = toVec3(tree.regions().begin()->first << kRegionShift);

  // Leaf by leaf, since the outline of a round model is much smaller than that of its bounds.
  Vec3 low(std::numeric_limits<double>::infinity());
  Vec3 high = -low;
  forEachSeenBox(tree, [&](const Vec3& boxLow, const Vec3& boxHigh) {
    low = glm::min(low, boxLow);
    high = glm::max(high, boxHigh);
  });

  const Vec3 size = high - low;
  const Vec3 middle = (low + high) / 2.0;
  span = std::max(size.x, size.y);
  cellsPerPixel = std::max(size.x / options.width, size.y / options.height) / kFilledShare;
  topLeft = anchor + right * (middle.x - cellsPerPixel * options.width / 2) +
            up * (middle.y + cellsPerPixel * options.height / 2) + toEye * (high.z + 1);
}

}  // namespace voxpipe
