#pragma once

#include <map>

#include "voxpipe/core/grid.hpp"
#include "voxpipe/voxel_io/minecraft/nbt.hpp"

namespace voxpipe::minecraft {

/// A box of blocks, and where in the unpacked file they are.
struct Section {
  Box cells;
  std::map<std::uint32_t, std::string> palette;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  /// For each cell; 0 if they are LEB128.
  int bits = 0;
};

struct Layout {
  Grid grid;
  std::vector<Section> sections;  // In the order of the file.
  std::int64_t entityCount = 0;
};

/// Of a Sponge schematic of version 1 to 3, or a litematic. Throws Error for other NBT.
Layout layoutOf(const Tag& root, const std::string& name);

}  // namespace voxpipe::minecraft
