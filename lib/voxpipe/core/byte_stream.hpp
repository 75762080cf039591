#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "voxpipe/core/error.hpp"

namespace voxpipe {

/// Bytes read once from front to back, from a file, a pipe or memory. Failures throw Error.
class ByteSource {
 public:
  /// Opens `path`; "-" is standard input.
  static std::unique_ptr<ByteSource> open(const std::filesystem::path& path);
  /// For paths that come from an asset: refuses devices, pipes and folders without blocking.
  static std::unique_ptr<ByteSource> openRegularFile(const std::filesystem::path& path);
  static std::unique_ptr<ByteSource> fromMemory(std::string bytes, std::string name = "memory");

  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;
  ~ByteSource();

  /// What messages call this source.
  const std::string& name() const { return name_; }
  /// How many bytes have been read.
  std::uint64_t offset() const { return offset_; }
  /// The whole length, where it is known in advance.
  std::optional<std::uint64_t> size() const { return size_; }

  /// Reports how much has been read, if the size is known.
  void reportTo(Progress progress) { progress_ = std::move(progress); }

  /// The next `count` bytes, fewer only at the end. Valid until the next call.
  std::string_view peek(std::size_t count);
  /// As peek, and moves past them.
  std::string_view read(std::size_t count);
  std::string readAll();

 private:
  ByteSource(int descriptor, std::string name);
  static std::unique_ptr<ByteSource> openWith(const std::filesystem::path& path, int flags);
  void readMore(std::size_t atMost);

  void closeUntilNextRead();
  void reopen();
  bool hasMore() const { return descriptor_ >= 0 || closedFile_; }

  /// By which a file that was closed between two reads is found again.
  struct FileIdentity {
    std::filesystem::path path;
    std::uint64_t device;
    std::uint64_t inode;
  };

  int descriptor_;  // -1 once all has been read, and while `closedFile_` is set.
  std::optional<FileIdentity> closedFile_;
  std::string name_;
  std::optional<std::uint64_t> size_;
  Progress progress_ = ignoreProgress;
  std::uint64_t offset_ = 0;
  std::string buffer_;
  std::size_t begin_ = 0;  // The unread bytes are buffer_[begin_, end_).
  std::size_t end_ = 0;
};

/// Takes bytes in order. Failures throw Error.
class ByteSink {
 public:
  virtual ~ByteSink() = default;
  virtual void write(std::string_view bytes) = 0;
  /// For a format without an end marker: what to append if the output is abandoned after some of it
  /// has gone down a pipe, so that its reader fails too.
  virtual void endOnFailureWith(std::string_view /*bytes*/) {}
};

class MemorySink final : public ByteSink {
 public:
  void write(std::string_view bytes) override { bytes_ += bytes; }
  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

}  // namespace voxpipe
