#include <algorithm>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

namespace voxpipe {
namespace {

/// stb_image lets a PNG's data grow without regard to the size of its image.
thread_local std::size_t largestBlock = 0;
thread_local bool wasBlockRefused = false;

void* resizeBlock(void* block, std::size_t size) {
  wasBlockRefused = size > largestBlock;
  return wasBlockRefused ? nullptr : std::realloc(block, size);
}

}  // namespace
}  // namespace voxpipe

// Compiled here with static linkage: that leaves out the decoders we do not need, and cannot clash
// with the copy in a program that links us.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_NO_STDIO
#define STBI_NO_HDR
#define STBI_NO_LINEAR
#define STBI_NO_PIC
#define STBI_NO_PSD
#define STBI_NO_PNM
#define STBI_NO_GIF
#define STBI_FAILURE_USERMSG
// Cleared, since it returns the pixels that a damaged JPEG leaves unwritten.
#define STBI_MALLOC(size) std::calloc(size, 1)
#define STBI_REALLOC(block, size) voxpipe::resizeBlock(block, size)
#define STBI_FREE(block) std::free(block)
// It hands memcpy a null pointer, and no bytes, when a PNG's first IDAT chunk is empty.
#define memcpy(to, from, size) \
  std::copy_n(reinterpret_cast<const char*>(from), size, reinterpret_cast<char*>(to))
#include <stb_image.h>
#undef memcpy

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/helper.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/geometry/image.hpp"
#include "voxpipe/geometry/image_cleaner.hpp"
#include "voxpipe/geometry/image_heights.hpp"
#include "voxpipe/geometry/png_rows.hpp"

namespace voxpipe {
namespace {

/// Feeds stb_image, which takes what is missing from a cut-off BMP or TGA for black.
struct Feed {
  std::string_view rest;
  const char* readAhead = nullptr;  // Its own buffer: the first that it asks to have filled.
  bool ranOut = false;

  static int read(void* user, char* data, int size) {
    Feed& feed = *static_cast<Feed*>(user);
    const std::size_t count = feed.rest.copy(data, static_cast<std::size_t>(size));
    if (feed.readAhead == nullptr) feed.readAhead = data;
    feed.ranOut |= size > 0 && (count == 0 ||
                                (data != feed.readAhead && count < static_cast<std::size_t>(size)));
    feed.rest.remove_prefix(count);
    return static_cast<int>(count);
  }

  static void skip(void* user, int count) {
    std::string_view& rest = static_cast<Feed*>(user)->rest;
    rest.remove_prefix(std::min(rest.size(), static_cast<std::size_t>(count)));
  }

  static int isAtEnd(void* user) { return static_cast<Feed*>(user)->rest.empty() ? 1 : 0; }
};

[[noreturn]] void failAsTheDecoderDid() {
  if (wasBlockRefused) throw Error("it is damaged: it unpacks to more than its size");
  // Most reasons say no more than that, and some are left from trying another format.
  const char* given = stbi_failure_reason();
  const std::string_view reason = given != nullptr ? given : "";
  if (reason == "Out of memory") throw std::bad_alloc();
  if (reason.find("not supported") == std::string::npos) throw Error("it is damaged");
  throw Error(ErrorKind::kUnsupported, std::string(reason));
}

/// stb_image gives no size, and a wrong reason, for a PNG that is too large for it.
std::pair<std::int64_t, std::int64_t> sizeOf(std::string_view bytes) {
  if (isPng(bytes) && bytes.size() >= 24 && bytes.substr(12, 4) == "IHDR") {
    return {bigEndian(bytes.substr(16, 4)), bigEndian(bytes.substr(20, 4))};
  }
  int width = 0;
  int height = 0;
  if (stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()),
                            static_cast<int>(bytes.size()), &width, &height, nullptr) == 0) {
    return {0, 0};
  }
  return {width, std::abs(std::int64_t{height})};
}

/// Checks the size, and readies stb_image for these bytes.
void prepareFor(std::string_view bytes, std::size_t maxPixels) {
  if (bytes.size() > INT_MAX) throw Error(ErrorKind::kLimit, "the file is over the limit of 2 GiB");
  const auto [columns, rows] = sizeOf(bytes);
  if (columns <= 0 || rows <= 0) {
    const std::string_view kind = bytes.starts_with("BM") ? "a BMP" : describeSignature(bytes);
    if (isPng(bytes) || kind == "a BMP" || kind.find("JPEG") != std::string::npos) {
      throw Error(fmt::format("it is {} with a damaged or unsupported header", kind));
    }
    const std::string_view remedy = remedyForSignature(bytes);
    throw Error(ErrorKind::kUnsupported,
                fmt::format("it is {}; {}", kind.empty() ? "of no known format" : kind,
                            remedy.empty() ? "use PNG, JPEG, TGA, BMP or WebP" : remedy));
  }
  const std::uint64_t count =
      static_cast<std::uint64_t>(columns) * static_cast<std::uint64_t>(rows);
  if (count > maxPixels) {
    throw Error(ErrorKind::kLimit,
                fmt::format("{}x{} is over the limit of {} pixels", columns, rows, maxPixels));
  }
  // No format here packs pixels tighter than a blank one-bit PNG does.
  constexpr std::size_t kMostPixelsPerByte = 8 * 1032;
  if (count > bytes.size() * kMostPixelsPerByte) throw Error("it is truncated");
  // Blocks grow by doubling. A pixel has up to eight bytes, and its row one more.
  largestBlock = 2 * (9 * count + bytes.size()) + (64 << 10);
  wasBlockRefused = false;
  // Some failures set no reason, and would keep that of an earlier image.
  stbi__g_failure_reason = nullptr;
}

Image decodeWebp(std::string_view bytes, std::size_t maxPixels) {
  constexpr Helper kWebp{"webp", "libwebp-dev"};
  const std::string reply = runHelper(kWebp, {{std::to_string(maxPixels)}, bytes});
  BinaryReader reader(reply, "the helper's reply is damaged");
  const auto [width, height] = reader.read<std::array<std::uint32_t, 2>>();
  const std::uint64_t count = std::uint64_t{width} * height;
  if (count == 0 || count > maxPixels) reader.fail("its size is wrong");
  const auto* first = reinterpret_cast<const Color*>(reader.take(4 * count).data());
  Image image(static_cast<int>(width), static_cast<int>(height));
  std::copy_n(first, count, image.pixels.begin());
  return image;
}

/// The usual kinds of PNG, unpacked within the image's own memory: a third of what stb_image takes.
/// Nothing for any other kind, or if anything is amiss. The chunks are known to be whole.
std::optional<Image> decodePlainPng(std::string_view bytes) {
  using namespace std::string_view_literals;
  const bool hasAlpha = bytes.substr(24, 5) == "\x08\x06\0\0\0"sv;
  if (bytes.substr(8, 8) != "\0\0\0\rIHDR"sv ||
      (!hasAlpha && bytes.substr(24, 5) != "\x08\x02\0\0\0"sv)) {
    return std::nullopt;
  }
  std::string packed;
  for (std::string_view rest = bytes.substr(33); rest.substr(4, 4) != "IEND";) {
    const std::size_t length = bigEndian(rest.substr(0, 4));
    const std::string_view name = rest.substr(4, 4);
    if (name == "IDAT") packed += rest.substr(8, length);
    if (name == "tRNS" || (name != "IDAT" && (name[0] & 0x20) == 0)) return std::nullopt;
    rest.remove_prefix(12 + length);
  }
  const std::size_t width = bigEndian(bytes.substr(16, 4));
  const std::size_t height = bigEndian(bytes.substr(20, 4));
  const int channels = hasAlpha ? 4 : 3;
  const std::size_t rowSize = 1 + width * channels;
  if (std::max(width, height) > STBI_MAX_DIMENSIONS || rowSize * height > INT_MAX / 2) {
    return std::nullopt;
  }

  Image image;
  image.width = static_cast<int>(width);
  image.height = static_cast<int>(height);
  image.pixels.resize(width * height + height / 4 + 4);
  auto* rows = reinterpret_cast<std::uint8_t*>(&image.pixels.back()) - rowSize * height;
  const auto size = static_cast<int>(rowSize * height);
  throwIfCancelled();
  if (stbi_zlib_decode_buffer(reinterpret_cast<char*>(rows), size, packed.data(),
                              static_cast<int>(packed.size())) != size) {
    return std::nullopt;
  }
  const std::vector<Color> zeros(width, Color{0, 0, 0, 0});
  for (std::size_t y = 0; y < height; ++y) {
    throwIfCancelled();
    Color* const pixels = &image.pixels[y * width];
    if (!unfilterRow(rows + y * rowSize, channels, width, y == 0 ? zeros.data() : pixels - width,
                     pixels)) {
      return std::nullopt;
    }
  }
  image.pixels.resize(width * height);
  return image;
}

Image decodeColors(std::string_view bytes, std::size_t maxPixels) {
  if (describeSignature(bytes) == "a WebP image") return decodeWebp(bytes, maxPixels);
  prepareFor(bytes, maxPixels);
  if (std::optional<Image> plain = isPng(bytes) ? decodePlainPng(bytes) : std::nullopt) {
    return std::move(*plain);
  }
  Feed feed{bytes};
  const stbi_io_callbacks callbacks{Feed::read, Feed::skip, Feed::isAtEnd};
  Image image;
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_callbacks(&callbacks, &feed, &image.width, &image.height, nullptr,
                               STBI_rgb_alpha),
      stbi_image_free);
  throwIfCancelled();
  if (feed.ranOut) throw Error("it is truncated");
  if (!pixels) failAsTheDecoderDid();

  const auto* first = reinterpret_cast<const Color*>(pixels.get());
  image.pixels.assign(first, first + static_cast<std::size_t>(image.width) * image.height);
  // Many writers of TGA leave the fourth byte zero when they mean no alpha.
  if (!isPng(bytes) &&
      std::ranges::all_of(image.pixels, [](Color pixel) { return pixel.a == 0; })) {
    for (Color& pixel : image.pixels) pixel.a = 255;
  }
  return image;
}

HeightImage decodeLevels(std::string_view bytes) {
  HeightImage heights;
  if (!isPng(bytes)) {
    const Image image = decodeColors(bytes, kMaxImagePixels);
    heights = {image.width, image.height, {}};
    heights.pixels.reserve(image.pixels.size());
    for (const auto& [r, g, b, a] : image.pixels) {
      heights.pixels.push_back(
          {stbi__compute_y_16(257 * r, 257 * g, 257 * b), static_cast<std::uint16_t>(257 * a)});
    }
    return heights;
  }
  prepareFor(bytes, kMaxImagePixels);
  const std::unique_ptr<stbi_us, void (*)(void*)> pixels(
      stbi_load_16_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()),
                               static_cast<int>(bytes.size()), &heights.width, &heights.height,
                               nullptr, STBI_grey_alpha),
      stbi_image_free);
  if (!pixels) failAsTheDecoderDid();
  throwIfCancelled();
  const auto* first = reinterpret_cast<const HeightImage::Pixel*>(pixels.get());
  heights.pixels.assign(first, first + static_cast<std::size_t>(heights.width) * heights.height);
  return heights;
}

/// `decode` gets clean bytes, and throws Error with the cause alone.
template <class Decode>
auto decodeNamed(std::string_view bytes, std::string_view name, const Decode& decode) {
  try {
    const std::optional<std::string> clean = cleanImage(bytes);
    return decode(clean ? *clean : bytes);
  } catch (const Error& error) {
    throw Error(error.kind(), fmt::format("{}: cannot decode the image: {}", name, error.what()));
  }
}

}  // namespace

Image decodeImage(std::string_view bytes, std::string_view name, std::size_t maxPixels) {
  return decodeNamed(bytes, name,
                     [&](std::string_view clean) { return decodeColors(clean, maxPixels); });
}

HeightImage decodeHeights(std::string_view bytes, std::string_view name) {
  return decodeNamed(bytes, name, decodeLevels);
}

}  // namespace voxpipe
