#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "voxpipe/voxel_io/tree_files.hpp"

// A block state is "namespace:name", and then perhaps "[key=value,...]".

namespace voxpipe::minecraft {

/// Plain solid blocks that stay where they are put.
std::vector<BlockColor> buildingBlocks();

bool isBlockState(std::string_view text);

/// With "minecraft:" if it has no namespace.
std::string qualified(std::string_view state);

bool isAir(std::string_view state);

/// Finds the colours of the blocks that a build has.
class BlockTable {
 public:
  /// These come before the built-in ones.
  explicit BlockTable(const std::vector<BlockColor>& given);

  /// Its own, or that of what it is made of: oak stairs are oak planks.
  std::optional<Color> colorOf(std::string_view state) const;

 private:
  std::optional<Color> find(const std::string& name) const;

  std::map<std::string, Color, std::less<>> colors_;
};

}  // namespace voxpipe::minecraft
