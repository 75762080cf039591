#pragma once

#include "voxpipe/tree/surface.hpp"
#include "voxpipe/voxel_io/svt/svt_frames.hpp"

namespace voxpipe::svt {

/// The payload of the frame that announces a region with a surface.
struct SurfaceHead {
  /// The regions that follow it, in this order.
  enum Parts : std::uint32_t { kVoxels = 1, kInside = 2 };

  Coord key;
  std::uint32_t parts;
  Mask crossed;
};
static_assert(sizeof(SurfaceHead) == 80);

Frame encodePoints(std::span<const PointsRef> bricks);

/// Trusts nothing: any payload gives valid points or an Error, which starts with `where`.
void decodePoints(std::string_view payload, std::string_view where, std::span<PointsRef> bricks);

}  // namespace voxpipe::svt
