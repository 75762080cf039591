#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "voxpipe/core/color.hpp"

namespace voxpipe {

/// 16384 x 16384, which takes 1 GiB.
inline constexpr std::size_t kMaxImagePixels = std::size_t{1} << 28;

/// Pixels in rows, the top row first.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Color> pixels;

  Image() = default;
  Image(int columns, int rows, Color fill = {})
      : width(columns), height(rows), pixels(static_cast<std::size_t>(columns) * rows, fill) {}

  Color& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * width + x]; }
  Color at(int x, int y) const { return pixels[static_cast<std::size_t>(y) * width + x]; }
};

/// Decodes PNG, JPEG, TGA, BMP or, through a helper, WebP. Throws an Error that starts with `name`.
Image decodeImage(std::string_view bytes, std::string_view name,
                  std::size_t maxPixels = kMaxImagePixels);

/// The same pixels always give the same bytes.
std::string encodePng(const Image& image);

}  // namespace voxpipe
