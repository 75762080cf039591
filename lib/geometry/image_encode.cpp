#include <fmt/core.h>
#include <lodepng.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/geometry/image.hpp"

namespace voxpipe {

std::string encodePng(const Image& image) {
  // Always RGBA, which is all that some readers of blocks and atlases take.
  lodepng::State state;
  state.encoder.auto_convert = 0;
  std::vector<unsigned char> png;
  const unsigned error = lodepng::encode(
      png, reinterpret_cast<const unsigned char*>(image.pixels.data()),
      static_cast<unsigned>(image.width), static_cast<unsigned>(image.height), state);
  if (error != 0) throw Error(fmt::format("cannot encode a PNG: {}", lodepng_error_text(error)));
  return {png.begin(), png.end()};
}

}  // namespace voxpipe
