// Decodes the WebP image on standard input, unless it has more pixels than the argument says.
// Replies with the width and height as 32-bit numbers, and then the pixels.

#include <array>
#include <new>

#include <webp/decode.h>

#include "libexec/serve.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe {
namespace {

void require(VP8StatusCode status) {
  if (status == VP8_STATUS_OK) return;
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  throw Error(status == VP8_STATUS_NOT_ENOUGH_DATA ? "it is truncated" : "it is damaged");
}

void decode(std::string_view request, std::int64_t maxPixels, ByteSink& reply) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(request.data());
  WebPDecoderConfig config;
  if (WebPInitDecoderConfig(&config) == 0) throw Error("libwebp is of another version");
  require(WebPGetFeatures(bytes, request.size(), &config.input));
  const int width = config.input.width;
  const int height = config.input.height;
  if (config.input.has_animation != 0) throw Error("it is an animated WebP; save one frame");
  if (std::int64_t{width} * height > maxPixels) {
    throw Error(fmt::format("{}x{} is over the limit of {} pixels", width, height, maxPixels));
  }
  config.output.colorspace = MODE_RGBA;
  require(WebPDecode(bytes, request.size(), &config));
  const WebPRGBABuffer& pixels = config.output.u.RGBA;
  reply.write(bytesOf(std::array{width, height}));
  reply.write({reinterpret_cast<const char*>(pixels.rgba), pixels.size});
}

}  // namespace
}  // namespace voxpipe

int main(int argc, char** argv) {
  using namespace voxpipe;
  libexec::serve([&](std::string_view request, ByteSink& reply) {
    decode(request, parseInteger(argc > 1 ? argv[1] : "").value_or(0), reply);
  });
}
