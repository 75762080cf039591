#pragma once

#include <span>
#include <vector>

#include "voxpipe/geometry/nearest_point.hpp"
#include "voxpipe/voxelize/paint/triangle_color.hpp"
#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {

/// For each cell of a list, the point of a triangle that is nearest to its centre.
struct NearestPoints {
  std::vector<double> firstWeights;
  std::vector<double> secondWeights;
  std::vector<double> squaredDistances;
  std::vector<std::uint64_t> texels;  // Indices into an image, set by texelsKernel.

  Vec2 weights(std::size_t i) const { return {firstWeights[i], secondWeights[i]}; }
};

inline TriangleFrame frameOf(const Triangle& triangle) {
  return {toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2])};
}

/// `frame` is relative to the brick's corner. The arrays may end up longer than `cells`.
void nearestKernel(const TriangleFrame& frame, std::span<const BrickCell> cells,
                   NearestPoints& points);

/// For the first `count` points, the texels of a texture that is within its image.
void texelsKernel(const TriangleTexture& texture, std::size_t count, NearestPoints& points);

}  // namespace voxpipe
