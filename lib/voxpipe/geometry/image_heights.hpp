#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace voxpipe {

/// A picture as brightness, with all the precision of its file. In rows, the top row first.
struct HeightImage {
  struct Pixel {
    std::uint16_t level;
    std::uint16_t alpha;
  };

  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;
};

/// As decodeImage.
HeightImage decodeHeights(std::string_view bytes, std::string_view name);

}  // namespace voxpipe
