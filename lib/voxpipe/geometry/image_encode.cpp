#include "voxpipe/geometry/image_encode.hpp"

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <memory>
#include <new>

#include <lodepng.h>
#include <zlib.h>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe {

namespace {

constexpr unsigned kOutOfMemory = 83;
constexpr std::size_t kPartSize = std::size_t{256} << 10;

/// Raw deflate that ends on a whole byte, so that the next part can follow it.
std::string deflatePart(const unsigned char* bytes, std::size_t size, bool isLast) {
  constexpr int kLevel = 3;
  std::string packed(compressBound(size) + 16, 0);
  z_stream stream{};
  if (deflateInit2(&stream, kLevel, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  stream.next_in = const_cast<unsigned char*>(bytes);
  stream.avail_in = static_cast<unsigned>(size);
  stream.next_out = reinterpret_cast<unsigned char*>(packed.data());
  stream.avail_out = static_cast<unsigned>(packed.size());
  deflate(&stream, isLast ? Z_FINISH : Z_SYNC_FLUSH);
  deflateEnd(&stream);
  return packed.substr(0, packed.size() - stream.avail_out);
}

/// lodepng's callback. No exception may pass through lodepng, so one is stored in the
/// std::exception_ptr that `custom_context` points to.
unsigned compressInParts(unsigned char** out, std::size_t* outSize, const unsigned char* bytes,
                         std::size_t size, const LodePNGCompressSettings* settings) try {
  std::vector<std::string> parts((size + kPartSize - 1) / kPartSize);
  parallelForRanges(size, kPartSize, [&](std::size_t begin, std::size_t end) {
    parts[begin / kPartSize] = deflatePart(bytes + begin, end - begin, end == size);
  });
  std::string whole = "\x78\x5e";
  for (const std::string& part : parts) whole += part;
  const auto sum = adler32_z(1, bytes, size);
  for (int shift = 24; shift >= 0; shift -= 8) whole += static_cast<char>(sum >> shift);
  *out = static_cast<unsigned char*>(std::malloc(whole.size()));
  if (*out == nullptr) throw std::bad_alloc();
  *outSize = whole.size();
  std::ranges::copy(whole, *out);
  return 0;
} catch (...) {
  *static_cast<std::exception_ptr*>(const_cast<void*>(settings->custom_context)) =
      std::current_exception();
  return 1;
}

std::string encode(const Image& image, bool isInParts) {
  constexpr std::size_t kTableBytes = 2 << 20;
  // lodepng overlooks some failed allocations, so the room that it may need is asked for first.
  void* volatile room = ::operator new(3 * sizeof(Color) * image.pixels.size() + kTableBytes);
  ::operator delete(room);

  // Always RGBA, which is all that some readers of blocks and atlases take.
  LodePNGState state;
  lodepng_state_init(&state);
  state.encoder.auto_convert = 0;
  std::exception_ptr failure;
  state.encoder.zlibsettings.custom_context = &failure;
  if (isInParts) state.encoder.zlibsettings.custom_zlib = compressInParts;
  unsigned char* bytes = nullptr;
  std::size_t size = 0;
  const unsigned error = lodepng_encode(
      &bytes, &size, reinterpret_cast<const unsigned char*>(image.pixels.data()),
      static_cast<unsigned>(image.width), static_cast<unsigned>(image.height), &state);
  lodepng_state_cleanup(&state);
  const std::unique_ptr<unsigned char, void (*)(void*)> png(bytes, std::free);
  if (failure) std::rethrow_exception(failure);
  if (error == kOutOfMemory) throw std::bad_alloc();
  if (error != 0) throw Error(fmt::format("cannot encode a PNG: {}", lodepng_error_text(error)));
  return {reinterpret_cast<const char*>(png.get()), size};
}

}  // namespace

std::string encodePng(const Image& image) { return encode(image, false); }

std::string encodePngQuickly(const Image& image) {
  return encode(image, sizeof(Color) * image.pixels.size() > kPartSize);
}

}  // namespace voxpipe
