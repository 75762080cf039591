#include "voxpipe/render/depth_bounds.hpp"

#include <limits>

namespace voxpipe {

DepthBounds::DepthBounds(const Tree& tree, const Camera& camera, int width, int height)
    : columns_(width / kSide + 1) {
  const int rows = height / kSide + 1;
  nearest_.assign(static_cast<std::size_t>(columns_) * rows,
                  std::numeric_limits<double>::infinity());
  const Vec3 eye = camera.seen(camera.topLeft);
  const double cellsPerSquare = camera.cellsPerPixel * kSide;
  const auto squareAt = [&](double cells, int count) {
    return static_cast<int>(std::clamp(cells / cellsPerSquare, 0.0, count - 1.0));
  };
  camera.forEachSeenBox(tree, [&](const Vec3& low, const Vec3& high) {
    const double distance = eye.z - high.z - 0.5;
    const int left = squareAt(low.x - eye.x, columns_);
    const int right = squareAt(high.x - eye.x, columns_);
    for (int y = squareAt(eye.y - high.y, rows), bottom = squareAt(eye.y - low.y, rows);
         y <= bottom; ++y) {
      for (int x = left; x <= right; ++x) {
        nearest_[y * columns_ + x] = std::min(nearest_[y * columns_ + x], distance);
      }
    }
  });
}

}  // namespace voxpipe
