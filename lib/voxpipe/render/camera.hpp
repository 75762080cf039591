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

  /// The point's place from the anchor: to the right, upward and toward the eye.
  Vec3 seen(const Vec3& point) const {
    const Vec3 offset = point - anchor;
    return {glm::dot(offset, right), glm::dot(offset, up), glm::dot(offset, toEye)};
  }

  /// Calls `visit(low, high)` with the bounds, as seen, of boxes that together hold the tree's
  /// visible voxels closely.
  void forEachSeenBox(const Tree& tree,
                      const std::function<void(const Vec3&, const Vec3&)>& visit) const;

  /// The model's own up axis.
  Vec3 zenith;
  /// In cells: how far what is drawn may lie outside the voxels.
  double margin;
  Vec3 toEye;
  Vec3 right;
  Vec3 up;
  /// Near the model: the axes are rounded, which would show over a long way from the origin.
  Vec3 anchor{0};
  Vec3 topLeft{0};
  double cellsPerPixel = 1;
  /// The larger side of the model as it is seen, in cells.
  double span = 1;
};

}  // namespace voxpipe
