#include "voxpipe/core/inflater.hpp"

#include <algorithm>
#include <new>

#define ZLIB_CONST
#include <zlib.h>

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/cancel.hpp"

namespace voxpipe {

Inflater::Inflater(std::string_view packed, Format format, std::size_t mostRead,
                   std::size_t mostReturned)
    : packed_(packed),
      format_(format),
      mostRead_(mostRead),
      buffer_(mostReturned, 0),
      stream_(std::make_unique<z_stream>()) {
  // zlib takes the format from the sign and range of the window's size.
  const int windowBits = format == Format::kGzip ? 16 + MAX_WBITS : -MAX_WBITS;
  if (inflateInit2(stream_.get(), windowBits) != Z_OK) throw std::bad_alloc();
}

Inflater::~Inflater() { inflateEnd(stream_.get()); }

std::string_view Inflater::next() {
  VOXPIPE_ASSERT(state_ == State::kUnfinished);
  throwIfCancelled();
  const auto given = static_cast<uInt>(std::min(packed_.size(), mostRead_));
  stream_->next_in = reinterpret_cast<const Bytef*>(packed_.data());
  stream_->avail_in = given;
  stream_->next_out = reinterpret_cast<Bytef*>(buffer_.data());
  stream_->avail_out = static_cast<uInt>(buffer_.size());
  const int status = inflate(stream_.get(), Z_NO_FLUSH);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status != Z_OK && status != Z_STREAM_END) {
    state_ = status == Z_BUF_ERROR ? State::kTruncated : State::kDamaged;
    return {};
  }
  packed_.remove_prefix(given - stream_->avail_in);
  const std::string_view piece(buffer_.data(), buffer_.size() - stream_->avail_out);
  if (status == Z_STREAM_END) {
    if (format_ == Format::kGzip && packed_.starts_with("\x1f\x8b")) {
      inflateReset(stream_.get());
    } else {
      state_ = State::kFinished;
    }
  }
  return piece;
}

}  // namespace voxpipe
