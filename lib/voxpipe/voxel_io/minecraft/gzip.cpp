#include "voxpipe/voxel_io/minecraft/gzip.hpp"

#include <algorithm>
#include <new>

#define ZLIB_CONST
#include <zlib.h>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"

namespace voxpipe::minecraft {
namespace {

using namespace std::string_view_literals;

constexpr std::uint64_t kMaxUnpackedBytes = std::uint64_t{8} << 30;
constexpr std::size_t kPieceSize = std::size_t{1} << 20;
constexpr std::size_t kPiecesAtOnce = 16;
constexpr int kWindowBits = 15;

const Bytef* dataOf(std::string_view bytes) { return reinterpret_cast<const Bytef*>(bytes.data()); }

/// Returns deflate blocks that end on a byte boundary, so that more blocks can be appended.
std::string deflated(std::string_view bytes) {
  z_stream stream{};
  if (deflateInit2(&stream, 4, Z_DEFLATED, -kWindowBits, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  std::string packed(deflateBound(&stream, bytes.size()) + 16, 0);
  stream.next_in = dataOf(bytes);
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_SYNC_FLUSH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

}  // namespace

Unpacker::Unpacker(std::string_view file, const std::string& name) : name_(name) {
  constexpr std::size_t kMostUnpackedAtOnce = std::size_t{64} << 10;
  if (file.starts_with("\x1f\x8b")) {
    inflater_.emplace(file, Inflater::Format::kGzip, kPieceSize, kMostUnpackedAtOnce);
  } else {
    ready_ = file;
  }
}

void Unpacker::fail(std::string_view cause, ErrorKind kind) const {
  throw Error(kind, fmt::format("{}: {}offset {}: {}", name_, inflater_ ? "unpacked " : "", offset_,
                                cause));
}

bool Unpacker::refill() {
  using State = Inflater::State;
  while (ready_.empty() && inflater_ && inflater_->state() != State::kFinished) {
    if (offset_ > kMaxUnpackedBytes) {
      fail("it unpacks to more than the limit of 8 GiB", ErrorKind::kLimit);
    }
    ready_ = inflater_->next();
    if (inflater_->state() == State::kTruncated) fail("truncated: the gzip data ends early");
    if (inflater_->state() == State::kDamaged) fail("the gzip data is damaged");
  }
  return !ready_.empty();
}

std::string_view Unpacker::some(std::uint64_t most) {
  if (!refill()) fail("truncated: the file ends inside a tag");
  const std::string_view bytes = ready_.substr(0, most);
  ready_.remove_prefix(bytes.size());
  offset_ += bytes.size();
  return bytes;
}

std::string Unpacker::take(std::size_t count) {
  std::string bytes;
  while (bytes.size() < count) bytes += some(count - bytes.size());
  return bytes;
}

void Unpacker::skip(std::uint64_t count) {
  while (count > 0) count -= some(count).size();
}

void Unpacker::finish() {
  while (refill()) some(UINT64_MAX);
}

Packer::Packer(ByteSink& sink) : sink_(sink) { sink.write("\x1f\x8b\x08\0\0\0\0\0\0\xff"sv); }

void Packer::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view taken = bytes.substr(0, kPiecesAtOnce * kPieceSize - pending_.size());
    pending_ += taken;
    bytes.remove_prefix(taken.size());
    if (pending_.size() == kPiecesAtOnce * kPieceSize) flush();
  }
}

void Packer::flush() {
  std::array<std::string, kPiecesAtOnce> packed;
  parallelForRanges(pending_.size(), kPieceSize, [&](std::size_t begin, std::size_t end) {
    packed[begin / kPieceSize] = deflated(std::string_view(pending_).substr(begin, end - begin));
  });
  for (const std::string& piece : packed) sink_.write(piece);
  throwIfCancelled();
  checksum_ = static_cast<std::uint32_t>(crc32_z(checksum_, dataOf(pending_), pending_.size()));
  length_ += static_cast<std::uint32_t>(pending_.size());
  pending_.clear();
}

void Packer::finish() {
  constexpr std::string_view kLastBlock = "\x03\0"sv;
  flush();
  std::string end(kLastBlock);
  appendBinary(end, checksum_, length_);
  sink_.write(end);
}

}  // namespace voxpipe::minecraft
