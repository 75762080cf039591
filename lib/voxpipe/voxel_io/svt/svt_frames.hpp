#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "voxpipe/core/byte_stream.hpp"

namespace voxpipe::svt {

inline constexpr std::string_view kMagic = "\x89SVT\r\n\x1a\n";
inline constexpr std::uint32_t kNewestVersion = 2;
/// For a frame's payload, both as stored and unpacked.
inline constexpr std::uint32_t kMaxFrameBytes = 64 << 20;

enum class FrameKind : std::uint8_t {
  kInfo = 'I',
  kRegion = 'R',
  kBricks = 'B',
  kSurface = 'S',
  kPoints = 'P',
  kEnd = 'E'
};
enum class Codec : std::uint8_t { kNone = 0, kZstd = 1 };

struct FrameHead {
  FrameKind kind;
  Codec codec;
  std::uint16_t brickCount;
  std::uint32_t storedSize;
  std::uint32_t unpackedSize;
};
static_assert(sizeof(FrameHead) == 12);

struct Frame {
  FrameHead head{FrameKind::kEnd, Codec::kNone, 0, 0, 0};
  std::string stored;
  std::uint64_t offset = 0;  // Where it was read.
};

/// Compresses each part on its own, since their statistics differ. The payload is their sequence.
Frame packFrame(FrameKind kind, std::span<const std::string_view> parts, int brickCount = 0);

/// The payload, valid until this thread unpacks another. `name` is the file's, for errors.
std::string_view unpackFrame(const Frame& frame, std::string_view name);

/// Each checksum is seeded with the one before, so a frame is only valid in its own place.
class FrameWriter {
 public:
  /// Writes the magic and version.
  FrameWriter(ByteSink& sink, std::uint32_t version);
  void write(const Frame& frame);

 private:
  ByteSink* sink_;
  std::uint64_t checksum_;
};

class FrameReader {
 public:
  /// Checks the magic and version.
  explicit FrameReader(ByteSource& source);
  std::uint32_t version() const { return version_; }
  /// The next frame, with its checksum verified. After the end frame, checks that nothing follows.
  Frame read();

 private:
  std::string_view readExactly(std::size_t count);

  ByteSource* source_;
  std::uint32_t version_;
  std::uint64_t checksum_;
};

}  // namespace voxpipe::svt
