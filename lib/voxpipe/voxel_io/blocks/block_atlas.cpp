#include <bit>
#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/voxel_io/blocks/blocks.hpp"

namespace voxpipe {

void writeBlockAtlas(const Tree& tree, const TreeOutput& output) {
  // 16384 pixels a side, which is what GPUs take.
  constexpr std::size_t kMostColumns = 256;
  const std::string extension = extensionOf(output.path);
  if (!isOrdinaryOutput(output.path)) {
    throw Error(ErrorKind::kInvalidOption, "an atlas is two files, so it needs -o NAME.png");
  }
  const Blocks blocks = cutIntoBlocks(tree, UpAxis::kY, kMostColumns * kMostColumns, output);

  const int count = std::max(static_cast<int>(blocks.images.size()), 1);
  const auto columns =
      static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::ceil(std::sqrt(count)))));
  Image atlas(columns * kBlockImageSide, (count + columns - 1) / columns * kBlockImageSide,
              {0, 0, 0, 0});
  for (int tile = 0; tile < std::ssize(blocks.images); ++tile) {
    for (int y = 0; y < kBlockImageSide; ++y) {
      std::copy_n(
          &blocks.images[tile].pixels[y * kBlockImageSide], kBlockImageSide,
          &atlas.at(tile % columns * kBlockImageSide, tile / columns * kBlockImageSide + y));
    }
  }

  const Grid& grid = tree.info().grid;
  std::string index = fmt::format(
      "{{\n  \"block_size\": {},\n  \"tile_size\": {},\n  \"columns\": {},\n  \"tiles\": {},\n"
      "  \"voxel_size\": {},\n  \"origin\": [{}, {}, {}],\n  \"blocks\": [",
      kBlockSide, kBlockImageSide, columns, blocks.images.size(), grid.size, grid.origin.x,
      grid.origin.y, grid.origin.z);
  const char* separator = "\n";
  for (const auto& [tile, corner] : blocks.placements) {
    index += fmt::format(R"({}    {{"position": [{}, {}, {}], "tile": {}}})",
                         std::exchange(separator, ",\n"), corner.x, corner.y, corner.z, tile);
  }
  index += "\n  ]\n}\n";

  std::filesystem::path path = output.path;
  output.files.add(extension == "png" ? path : path.replace_extension("png"), encodePng(atlas));
  output.files.add(path.replace_extension("json"), index);
}

}  // namespace voxpipe
