#pragma once

#include <deque>
#include <filesystem>

#include "voxpipe/core/byte_stream.hpp"

namespace voxpipe {

/// Holds bytes that cannot be written yet. All but the latest few megabytes go to a file without a
/// name; where none can be had or it is full, they stay in memory.
class Spool final : public ByteSink {
 public:
  /// The file lies beside `output` if that is an ordinary path, and else in the temporary folder.
  explicit Spool(std::filesystem::path output) : output_(std::move(output)) {}
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool() override;

  std::uint64_t size() const { return size_; }
  void write(std::string_view bytes) override;
  /// Any number of threads may read at once.
  void read(std::uint64_t offset, char* into, std::size_t count) const;
  void copyTo(ByteSink& sink) const;

 private:
  void spill();

  std::filesystem::path output_;
  int descriptor_ = -1;
  bool canSpill_ = true;
  std::uint64_t spilled_ = 0;
  std::uint64_t size_ = 0;
  std::deque<std::string> blocks_;
};

/// A sink that may be able to go back, as for a count in a header.
class RewritableSink : public ByteSink {
 public:
  virtual bool canRewrite() const = 0;
  virtual void rewrite(std::uint64_t offset, std::string_view bytes) = 0;
};

}  // namespace voxpipe
