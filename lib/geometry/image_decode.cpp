#include <algorithm>
#include <climits>
#include <cstring>
#include <memory>
#include <new>

#include <fmt/core.h>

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
// It hands memcpy a null pointer, and no bytes, when a PNG's first IDAT chunk is empty.
#define memcpy(to, from, size) \
  std::copy_n(reinterpret_cast<const char*>(from), size, reinterpret_cast<char*>(to))
#include <stb_image.h>
#undef memcpy

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/geometry/image.hpp"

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

std::string_view failureReason() {
  const char* reason = stbi_failure_reason();
  return reason != nullptr && *reason != 0 ? reason : "it is damaged";
}

std::uint32_t bigEndianAt(std::string_view bytes, std::size_t offset) {
  return __builtin_bswap32(fromBytes<std::uint32_t>(bytes.substr(offset)));
}

/// stb_image gives no size, and a wrong reason, for a PNG that is too large for it.
std::pair<std::int64_t, std::int64_t> sizeOf(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG") && bytes.size() >= 24 && bytes.substr(12, 4) == "IHDR") {
    return {bigEndianAt(bytes, 16), bigEndianAt(bytes, 20)};
  }
  int width = 0;
  int height = 0;
  if (stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()),
                            static_cast<int>(bytes.size()), &width, &height, nullptr) == 0) {
    return {0, 0};
  }
  return {width, std::abs(std::int64_t{height})};
}

/// stb_image allocates for a PNG's chunk before it finds that the file is shorter.
bool hasOverlongChunk(std::string_view bytes) {
  constexpr std::size_t kSignatureBytes = 8;
  constexpr std::size_t kFramingBytes = 12;  // Length, type and checksum.
  if (!bytes.starts_with("\x89PNG")) return false;
  for (std::size_t at = kSignatureBytes;
       at + 8 <= bytes.size() && bytes.substr(at + 4, 4) != "IEND";) {
    at += kFramingBytes + bigEndianAt(bytes, at);
    if (at > bytes.size()) return true;
  }
  return false;
}

}  // namespace

Image decodeImage(std::string_view bytes, std::string_view name, std::size_t maxPixels) {
  const auto fail = [&](std::string_view cause) {
    return Error(fmt::format("{}: cannot decode the image: {}", name, cause));
  };
  if (bytes.size() > INT_MAX) throw fail("the file is over the limit of 2 GiB");
  const auto [columns, rows] = sizeOf(bytes);
  if (columns <= 0 || rows <= 0) {
    const std::string_view kind = describeSignature(bytes);
    if (kind.find("PNG") != std::string::npos || kind.find("JPEG") != std::string::npos) {
      throw fail(fmt::format("it is {} with a damaged or unsupported header", kind));
    }
    throw fail(fmt::format("it is {}; use PNG, JPEG, TGA or BMP",
                           kind.empty() ? "of no known format" : kind));
  }
  if (static_cast<std::uint64_t>(columns) * static_cast<std::uint64_t>(rows) > maxPixels) {
    throw fail(fmt::format("{}x{} is over the limit of {} pixels", columns, rows, maxPixels));
  }
  // No format here packs pixels tighter than a blank one-bit PNG does.
  constexpr std::size_t kMostPixelsPerByte = 8 * 1032;
  if (static_cast<std::size_t>(columns * rows) > bytes.size() * kMostPixelsPerByte ||
      hasOverlongChunk(bytes)) {
    throw fail("it is truncated");
  }

  Feed feed{bytes};
  const stbi_io_callbacks callbacks{Feed::read, Feed::skip, Feed::isAtEnd};
  int width = 0;
  int height = 0;
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_callbacks(&callbacks, &feed, &width, &height, nullptr, STBI_rgb_alpha),
      stbi_image_free);
  if (!pixels && failureReason() == "Out of memory") throw std::bad_alloc();
  if (feed.ranOut) throw fail("it is truncated");
  if (!pixels) throw fail(failureReason());

  Image image;
  image.width = width;
  image.height = height;
  const auto* first = reinterpret_cast<const Color*>(pixels.get());
  image.pixels.assign(first, first + static_cast<std::size_t>(width) * height);
  // Many writers of TGA leave the fourth byte zero when they mean no alpha.
  if (!bytes.starts_with("\x89PNG") &&
      std::ranges::all_of(image.pixels, [](Color pixel) { return pixel.a == 0; })) {
    for (Color& pixel : image.pixels) pixel.a = 255;
  }
  return image;
}

}  // namespace voxpipe
