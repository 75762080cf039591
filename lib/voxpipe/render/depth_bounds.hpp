#pragma once

#include <vector>

#include "voxpipe/render/camera.hpp"

namespace voxpipe {

/// For each small square of the picture, how far its rays go before they can meet a voxel. It lets
/// them skip the empty space in front of the model, and the background altogether.
class DepthBounds {
 public:
  DepthBounds(const Tree& tree, const Camera& camera, int width, int height);

  /// Infinite if there is nothing to meet.
  double at(int x, int y) const { return nearest_[(y / kSide) * columns_ + x / kSide]; }

 private:
  static constexpr int kSide = 4;

  int columns_;
  std::vector<double> nearest_;
};

}  // namespace voxpipe
