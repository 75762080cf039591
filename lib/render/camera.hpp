#pragma once

#include "voxpipe/render/ray_caster.hpp"
#include "voxpipe/render/render.hpp"

namespace voxpipe {

/// An orthographic view in grid space.
struct Camera {
  /// Frames the tree's voxels.
  Camera(const Tree& tree, const RenderOptions& options);

  /// (x, y) is in pixels from the top left.
  Ray rayAt(double x, double y) const {
    return {topLeft + (right * x - up * y) * cellsPerPixel, -toEye,
            std::numeric_limits<double>::infinity()};
  }

  Vec3 toEye;
  Vec3 right;
  Vec3 up;
  Vec3 topLeft{0};
  double cellsPerPixel = 1;
  /// The larger side of the model as it is seen, in cells.
  double span = 1;
};

}  // namespace voxpipe
