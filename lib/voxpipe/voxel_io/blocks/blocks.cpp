#include "voxpipe/voxel_io/blocks/blocks.hpp"

#include "voxpipe/geometry/image_set.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/traverse.hpp"

namespace voxpipe {

Blocks cutIntoBlocks(const Tree& tree, UpAxis up, std::size_t mostImages,
                     const TreeOutput& output) {
  double count = 0;
  for (const auto& entry : tree.regions()) {
    count += 64.0 * entry.second->tileMask().count();
    for (const BrickRef& brick : entry.second->children()) {
      count += halved(brick->mask(), 1).count();
    }
  }
  requireAtMost(count, kMaxPlacements, "blocks", output);

  const auto turned = [&](Coord cell) { return up == UpAxis::kZ ? toZUp(cell) : cell; };
  ImageSet images;
  Blocks blocks;
  forEachBrick(tree, [&](Coord key, const Slot<Brick>& brick) {
    halved(brick.mask(), 1).forEach([&](int index) {
      const Coord corner = (key << kBrickShift) + slotCoord(index) * kBlockSide;
      Image image(kBlockImageSide, kBlockImageSide, {0, 0, 0, 0});
      forEachColorIn(tree, Box::cube(corner, kBlockSide), [&](Coord cell, Color color) {
        image.pixels[pixelOf(turned(cell) & (kBlockSide - 1))] = opaque(color);
      });
      blocks.placements.push_back({images.add(image), turned(corner) & -kBlockSide});
      requireAtMost(static_cast<double>(images.size()), static_cast<double>(mostImages),
                    "or more distinct blocks", output);
    });
  });
  blocks.images = std::move(images).take();
  return blocks;
}

}  // namespace voxpipe
