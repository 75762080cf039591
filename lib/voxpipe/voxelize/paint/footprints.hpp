#pragma once

#include <optional>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"

namespace voxpipe {

/// What a triangle shows within cubes of one size. Most assets have wide areas of one colour.
class Footprints {
 public:
  /// `color` must outlive this. `reach`, in cells, is from a cube's centre to its faces.
  Footprints(const TriangleFrame& frame, const TriangleColor& color, double reach);

  /// The colour of all its points in the cube, if they have one and that is quick to tell.
  std::optional<Color> soleColorAround(const Vec3& centre) const;

 private:
  const TriangleColor& color_;
  const TriangleTexture* texture_;
  // In texels: the place of the origin, the step along each axis, and half a footprint.
  Vec2 origin_{0};
  std::array<Vec2, 3> steps_{};
  Vec2 reach_{1e-3};
};

}  // namespace voxpipe
