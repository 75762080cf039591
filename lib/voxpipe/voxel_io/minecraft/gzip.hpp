#pragma once

#include <optional>
#include <string>
#include <vector>

#include "voxpipe/core/byte_stream.hpp"
#include "voxpipe/core/inflater.hpp"

// A build of 1024 cells a side unpacks to a gigabyte, so reading and writing work in pieces.

namespace voxpipe::minecraft {

/// Reads a file in memory from front to back, unpacking it if it is gzip.
class Unpacker {
 public:
  /// `file` and `name` must outlive the object.
  Unpacker(std::string_view file, const std::string& name);

  /// In unpacked bytes.
  std::uint64_t offset() const { return offset_; }

  /// From 1 to `most` bytes, valid until the next call. Throws Error at the end.
  std::string_view some(std::uint64_t most);
  std::string take(std::size_t count);
  void skip(std::uint64_t count);
  /// Reads to the end, where the checksum is.
  void finish();

  [[noreturn]] void fail(std::string_view cause, ErrorKind kind = ErrorKind::kInvalidData) const;

 private:
  bool refill();

  const std::string& name_;
  std::optional<Inflater> inflater_;  // Empty for a plain file.
  std::string_view ready_;
  std::uint64_t offset_ = 0;
};

/// Writes one gzip member. Pieces of a fixed size are packed in parallel, so the bytes are the same
/// at any thread count.
class Packer final : public ByteSink {
 public:
  explicit Packer(ByteSink& sink);

  void write(std::string_view bytes) override;
  void finish();

 private:
  void flush();

  ByteSink& sink_;
  std::string pending_;
  std::uint32_t checksum_ = 0;
  std::uint32_t length_ = 0;  // Modulo 2^32, as gzip has it.
};

}  // namespace voxpipe::minecraft
