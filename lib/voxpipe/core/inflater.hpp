#pragma once

#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;  // NOLINT(readability-identifier-naming): it is zlib's.

namespace voxpipe {

/// Unpacks deflate data from memory a piece at a time, so that the result is never held whole.
class Inflater {
 public:
  enum class Format {
    /// Bare deflate blocks, as in a ZIP archive.
    kRaw,
    /// One gzip member, or several in a row.
    kGzip,
  };
  enum class State { kUnfinished, kFinished, kTruncated, kDamaged };

  /// `packed` must outlive the object. Each call of next() reads at most `mostRead` bytes of it and
  /// returns at most `mostReturned`.
  Inflater(std::string_view packed, Format format, std::size_t mostRead, std::size_t mostReturned);
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater();

  State state() const { return state_; }

  /// The next piece, which is valid until the next call. It may be empty, and always is if the data
  /// turns out to be truncated or damaged. The state must be kUnfinished.
  std::string_view next();

 private:
  std::string_view packed_;
  Format format_;
  std::size_t mostRead_;
  std::string buffer_;
  std::unique_ptr<z_stream_s> stream_;
  State state_ = State::kUnfinished;
};

}  // namespace voxpipe
