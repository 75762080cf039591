#pragma once

#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe {

/// The colours that a written tree may have; see TreeOutput.
struct ColorChoices {
  std::vector<Color> palette;
  std::vector<BlockColor> blocks;
  bool dither = false;

  TreeOutput appliedTo(TreeOutput output) const {
    output.palette = palette;
    output.blocks = blocks;
    output.dither = dither;
    return output;
  }
};

}  // namespace voxpipe
