#pragma once

#include "voxpipe/geometry/image_heights.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe {

/// Columns that are as high as a picture is bright. Its top row lies toward -z.
struct Terrain {
  HeightImage heights;
  /// In world units; y is the height of white.
  Vec3 sides;
  /// Stretched over it, if it has pixels.
  Image texture{};
};

/// A column has at least one voxel, or none where the picture has less than half alpha. The centre
/// of `options` is the middle of the floor.
Stream voxelize(Terrain terrain, const ShapeOptions& options);

}  // namespace voxpipe
