#pragma once

#include <vector>

#include "voxpipe/geometry/image.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe {

/// A block of 16 x 16 x 16 cells is an image of 64 x 64 pixels, with transparent ones for air.
inline constexpr int kBlockSide = 16;
inline constexpr int kBlockImageSide = 64;
inline constexpr int kMaxPlacements = 1 << 22;

constexpr int pixelOf(Coord inBlock) {
  return inBlock.x + kBlockSide * (inBlock.y + kBlockSide * inBlock.z);
}

struct Blocks {
  struct Placement {
    std::uint32_t image;
    Coord corner;
  };
  std::vector<Image> images;  // No two are equal.
  std::vector<Placement> placements;
};

enum class UpAxis { kY, kZ };

/// Throws Error if there are more than `mostImages` distinct blocks.
Blocks cutIntoBlocks(const Tree& tree, UpAxis up, std::size_t mostImages, const TreeOutput& output);

}  // namespace voxpipe
