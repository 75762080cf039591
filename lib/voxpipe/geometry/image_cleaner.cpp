#include "voxpipe/geometry/image_cleaner.hpp"

#include <algorithm>
#include <array>

#include <zlib.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {
namespace {

/// Each scan of a progressive JPEG takes a pass over the whole image. Real files have about ten.
constexpr int kMaxJpegScans = 500;

std::string_view take(std::string_view& bytes, std::size_t count) {
  if (count > bytes.size()) throw Error("it is truncated");
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(count);
  return taken;
}

/// stb_image checks no checksum, and allocates for a chunk before it finds that the file is
/// shorter. As in libpng, only the chunks that are named with a capital must be intact.
void checkPng(std::string_view rest) {
  take(rest, 8);
  for (std::string_view chunk; !chunk.starts_with("IEND");) {
    const std::size_t length = bigEndian(take(rest, 4));
    chunk = take(rest, 4 + length);
    const std::size_t checksum = bigEndian(take(rest, 4));
    if ((chunk[0] & 0x20) == 0 &&
        checksum !=
            crc32_z(0, reinterpret_cast<const unsigned char*>(chunk.data()), chunk.size())) {
      throw Error("it is damaged: a checksum is wrong");
    }
  }
}

/// stb_image writes past its arrays for a table of more than 256 codes.
void checkHuffmanTables(std::string_view rest) {
  constexpr std::size_t kHeadBytes = 17;
  while (!rest.empty()) {
    std::size_t codes = 0;
    for (const unsigned char count : rest.substr(1, kHeadBytes - 1)) codes += count;
    if (codes > 256 || kHeadBytes + codes > rest.size()) {
      throw Error("it is damaged: a Huffman table is too long");
    }
    rest.remove_prefix(kHeadBytes + codes);
  }
}

bool isJpeg(std::string_view bytes) {
  const std::size_t first = bytes.find_first_not_of('\xff');
  return first > 0 && first < bytes.size() && bytes[first] == '\xd8';
}

/// Leaves out stray bytes between the segments, as libjpeg does. That also makes sure that
/// stb_image finds no segment that was not checked here.
std::string cleanJpeg(std::string_view rest) {
  enum Marker {
    kHuffmanTables = 0xc4,
    kFirstRestart = 0xd0,
    kStart = 0xd8,
    kEnd = 0xd9,
    kScan = 0xda
  };
  std::string clean;
  clean.reserve(rest.size());
  bool hasTables = false;
  bool isInScan = false;
  int scanCount = 0;
  for (std::size_t marker = 0; marker != kEnd;) {
    const std::string_view data = take(rest, rest.find('\xff'));
    if (isInScan) clean += data;
    take(rest, rest.find_first_not_of('\xff'));
    marker = bigEndian(take(rest, 1));
    const bool isScanData = marker == 0 || (marker >= kFirstRestart && marker < kStart);
    if (isInScan || !isScanData) clean += {'\xff', static_cast<char>(marker)};
    if (isScanData || marker == kStart || marker == kEnd) continue;

    const std::size_t length = bigEndian(rest.substr(0, 2));
    if (length < 2 && rest.size() >= 2) throw Error("it is damaged");
    const std::string_view segment = take(rest, std::max<std::size_t>(length, 2));
    clean += segment;
    if (marker == kHuffmanTables) checkHuffmanTables(segment.substr(2));
    hasTables |= marker == kHuffmanTables;
    isInScan = marker == kScan;
    if (isInScan && !hasTables) {
      throw Error(
          ErrorKind::kUnsupported,
          "it has no Huffman tables; arithmetic coding and frames of Motion JPEG are not read");
    }
    if (isInScan && ++scanCount > kMaxJpegScans) {
      throw Error(ErrorKind::kLimit,
                  fmt::format("it is over the limit of {} scans", kMaxJpegScans));
    }
  }
  if (scanCount == 0) throw Error("it is damaged: it has no pixels");
  return clean;
}

/// Gives every BMP the header of version 4, a full palette and no gap before its pixels. stb_image
/// misreads some other headers, and takes the colours that a palette lacks from its stack.
std::string cleanBmp(std::string_view bytes) {
  enum Compression : std::uint32_t { kNone = 0, kMasks = 3, kMasksWithAlpha = 6 };
  constexpr std::uint32_t kFileHeadBytes = 14;
  constexpr std::uint32_t kOldestBytes = 12;
  constexpr std::uint32_t kUsualBytes = 40;
  constexpr std::uint32_t kVersion4Bytes = 108;
  const auto at = [&]<class T>(std::size_t offset, T /*kind*/) {
    std::string_view rest = bytes;
    return fromBytes<T>(take(rest, offset + sizeof(T)).substr(offset));
  };
  const auto [pixelsAt, headBytes] = at(10, std::array<std::uint32_t, 2>());
  const bool isOldest = headBytes == kOldestBytes;
  const std::uint32_t width = isOldest ? at(18, std::uint16_t()) : at(18, 0U);
  const std::uint32_t height = isOldest ? at(20, std::uint16_t()) : at(22, 0U);
  const std::uint16_t depth = at(isOldest ? 24 : 28, std::uint16_t());
  const std::uint32_t compression = isOldest ? kNone : at(30, 0U);
  const bool hasMasks = compression == kMasks || compression == kMasksWithAlpha;
  if (compression != kNone && !hasMasks) {
    throw Error(ErrorKind::kUnsupported, "it is a compressed BMP, which is not read");
  }
  const std::size_t paletteAt = std::size_t{kFileHeadBytes} + headBytes;
  constexpr std::array kDepths{1, 4, 8, 16, 24, 32};
  if ((!isOldest && headBytes < kUsualBytes) || pixelsAt < paletteAt ||
      std::ranges::count(kDepths, depth) == 0) {
    throw Error("it is a BMP with a damaged or unsupported header");
  }

  std::array<std::uint32_t, 4> masks{};
  const int maskCount = !hasMasks ? 0
                        : compression == kMasksWithAlpha || headBytes >= kUsualBytes + sizeof masks
                            ? 4
                            : 3;
  for (int i = 0; i < maskCount; ++i) masks[i] = at(kFileHeadBytes + kUsualBytes + 4 * i, 0U);
  std::string_view pixels = bytes;
  std::string_view entries = take(pixels, pixelsAt).substr(paletteAt);
  std::string palette(depth <= 8 ? 4 * 256 : 0, 0);
  for (std::size_t next = 0; next < palette.size() && entries.size() >= (isOldest ? 3 : 4);
       next += 4) {
    take(entries, isOldest ? 3 : 4).copy(&palette[next], 3);
  }

  std::string clean = "BM";
  appendBinary(clean, 0U, 0U,
               static_cast<std::uint32_t>(kFileHeadBytes + kVersion4Bytes + palette.size()),
               kVersion4Bytes, width, height, std::uint16_t{1}, depth, hasMasks ? kMasks : kNone);
  clean.resize(kFileHeadBytes + kUsualBytes);
  appendBinary(clean, masks);
  clean.resize(kFileHeadBytes + kVersion4Bytes);
  clean.append(palette).append(pixels);
  return clean;
}

}  // namespace

bool isPng(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }

std::size_t bigEndian(std::string_view bytes) {
  std::size_t number = 0;
  for (const unsigned char byte : bytes) number = number << 8 | byte;
  return number;
}

std::optional<std::string> cleanImage(std::string_view bytes) {
  if (isJpeg(bytes)) return cleanJpeg(bytes);
  if (bytes.starts_with("BM")) return cleanBmp(bytes);
  if (isPng(bytes)) checkPng(bytes);
  return std::nullopt;
}

}  // namespace voxpipe
