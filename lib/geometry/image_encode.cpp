#include <cstdlib>
#include <memory>
#include <new>

#include <fmt/core.h>
#include <lodepng.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/geometry/image.hpp"

namespace voxpipe {

std::string encodePng(const Image& image) {
  constexpr std::size_t kTableBytes = 2 << 20;
  constexpr unsigned kOutOfMemory = 83;
  // lodepng overlooks some failed allocations, so the room that it may need is asked for first.
  void* volatile room = ::operator new(3 * sizeof(Color) * image.pixels.size() + kTableBytes);
  ::operator delete(room);

  // Always RGBA, which is all that some readers of blocks and atlases take.
  LodePNGState state;
  lodepng_state_init(&state);
  state.encoder.auto_convert = 0;
  unsigned char* bytes = nullptr;
  std::size_t size = 0;
  const unsigned error = lodepng_encode(
      &bytes, &size, reinterpret_cast<const unsigned char*>(image.pixels.data()),
      static_cast<unsigned>(image.width), static_cast<unsigned>(image.height), &state);
  lodepng_state_cleanup(&state);
  const std::unique_ptr<unsigned char, void (*)(void*)> png(bytes, std::free);
  if (error == kOutOfMemory) throw std::bad_alloc();
  if (error != 0) throw Error(fmt::format("cannot encode a PNG: {}", lodepng_error_text(error)));
  return {reinterpret_cast<const char*>(png.get()), size};
}

}  // namespace voxpipe
