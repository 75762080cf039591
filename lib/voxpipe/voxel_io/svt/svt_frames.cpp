#include "voxpipe/voxel_io/svt/svt_frames.hpp"

#include <memory>
#include <new>

#include <xxhash.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::svt {
namespace {

constexpr int kZstdLevel = 1;
/// Below this, starting zstd costs more time than the bytes are worth.
constexpr std::size_t kSmallestCompressed = 64;

template <class Context>
using Owned = std::unique_ptr<Context, std::size_t (*)(Context*)>;

void throwIfOutOfMemory(std::size_t result) {
  if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) throw std::bad_alloc();
}

void appendCompressed(std::string& stored, std::string_view part) {
  thread_local const Owned<ZSTD_CCtx> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  thread_local std::string buffer;
  if (!context) throw std::bad_alloc();
  buffer.resize(std::max(buffer.size(), ZSTD_compressBound(part.size())));
  const std::size_t size = ZSTD_compressCCtx(context.get(), buffer.data(), buffer.size(),
                                             part.data(), part.size(), kZstdLevel);
  throwIfOutOfMemory(size);
  if (ZSTD_isError(size) != 0) throw Error(fmt::format("zstd: {}", ZSTD_getErrorName(size)));
  stored.append(buffer, 0, size);
}

std::uint64_t checksumOf(const Frame& frame, std::uint64_t previous) {
  const std::uint64_t ofHead = XXH64(&frame.head, sizeof frame.head, previous);
  return XXH64(frame.stored.data(), frame.stored.size(), ofHead);
}

}  // namespace

Frame packFrame(FrameKind kind, std::span<const std::string_view> parts, int brickCount) {
  std::size_t size = 0;
  for (const std::string_view part : parts) size += part.size();
  const Codec codec = size < kSmallestCompressed ? Codec::kNone : Codec::kZstd;

  Frame frame;
  for (const std::string_view part : parts) {
    if (codec == Codec::kNone) {
      frame.stored += part;
    } else if (!part.empty()) {
      appendCompressed(frame.stored, part);
    }
  }
  if (std::max(size, frame.stored.size()) > kMaxFrameBytes) {
    throw Error(ErrorKind::kLimit,
                fmt::format("a frame of {} bytes is over the limit of {}", size, kMaxFrameBytes));
  }
  frame.head = {kind, codec, static_cast<std::uint16_t>(brickCount),
                static_cast<std::uint32_t>(frame.stored.size()), static_cast<std::uint32_t>(size)};
  return frame;
}

std::string_view unpackFrame(const Frame& frame, std::string_view name) {
  std::string_view payload = frame.stored;
  if (frame.head.codec == Codec::kZstd) {
    thread_local const Owned<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
    thread_local std::string buffer;
    if (!context) throw std::bad_alloc();
    buffer.resize(std::max<std::size_t>(buffer.size(), frame.head.unpackedSize));
    const std::size_t size = ZSTD_decompressDCtx(
        context.get(), buffer.data(), frame.head.unpackedSize, payload.data(), payload.size());
    throwIfOutOfMemory(size);
    if (ZSTD_isError(size) != 0) {
      failAtOffset(name, frame.offset, fmt::format("damaged frame: {}", ZSTD_getErrorName(size)));
    }
    payload = {buffer.data(), size};
  } else if (frame.head.codec != Codec::kNone) {
    failAtOffset(name, frame.offset,
                 fmt::format("unknown codec {}; a newer voxpipe may read it",
                             static_cast<int>(frame.head.codec)),
                 ErrorKind::kUnsupported);
  }
  if (payload.size() != frame.head.unpackedSize) {
    failAtOffset(name, frame.offset, "damaged frame: it does not unpack to its declared size");
  }
  return payload;
}

FrameWriter::FrameWriter(ByteSink& sink, std::uint32_t version) : sink_(&sink), checksum_(version) {
  std::string start(kMagic);
  appendBinary(start, version);
  sink.write(start);
}

void FrameWriter::write(const Frame& frame) {
  checksum_ = checksumOf(frame, checksum_);
  sink_->write(bytesOf(frame.head));
  sink_->write(frame.stored);
  sink_->write(bytesOf(checksum_));
}

FrameReader::FrameReader(ByteSource& source) : source_(&source) {
  if (readExactly(kMagic.size()) != kMagic) {
    failAtOffset(source.name(), 0, "not an .svt file, or a damaged one: its signature is wrong");
  }
  checksum_ = version_ = fromBytes<std::uint32_t>(readExactly(sizeof version_));
  if (version_ < 1 || version_ > kNewestVersion) {
    failAtOffset(source.name(), kMagic.size(),
                 fmt::format("format version {} is unknown: the file is damaged, or from a newer "
                             "voxpipe; this one reads versions 1 to {}",
                             version_, kNewestVersion),
                 ErrorKind::kUnsupported);
  }
}

std::string_view FrameReader::readExactly(std::size_t count) {
  const std::string_view bytes = source_->read(count);
  if (bytes.size() < count) {
    failAtOffset(source_->name(), source_->offset(),
                 "truncated: the data stops before its end marker");
  }
  return bytes;
}

Frame FrameReader::read() {
  Frame frame;
  frame.offset = source_->offset();
  frame.head = fromBytes<FrameHead>(readExactly(sizeof(FrameHead)));
  if (const auto size = std::max(frame.head.storedSize, frame.head.unpackedSize);
      size > kMaxFrameBytes) {
    failAtOffset(
        source_->name(), frame.offset,
        fmt::format("damaged frame: {} bytes is over the limit of {}", size, kMaxFrameBytes));
  }
  frame.stored = readExactly(frame.head.storedSize);
  checksum_ = checksumOf(frame, checksum_);
  if (fromBytes<std::uint64_t>(readExactly(sizeof checksum_)) != checksum_) {
    failAtOffset(source_->name(), frame.offset,
                 "wrong checksum: the frame is damaged, or frames are missing or out of order");
  }
  const bool hasBricks =
      frame.head.kind == FrameKind::kBricks || frame.head.kind == FrameKind::kPoints;
  if (hasBricks != (frame.head.brickCount > 0)) {
    failAtOffset(source_->name(), frame.offset, "damaged frame: it has a wrong count of bricks");
  }
  if (frame.head.kind == FrameKind::kEnd && !unpackFrame(frame, source_->name()).empty()) {
    failAtOffset(source_->name(), frame.offset, "damaged frame: the end marker is not empty");
  }
  if (frame.head.kind == FrameKind::kEnd && !source_->peek(1).empty()) {
    failAtOffset(source_->name(), source_->offset(),
                 "bytes follow the end marker; to join trees, use csg union");
  }
  return frame;
}

}  // namespace voxpipe::svt
