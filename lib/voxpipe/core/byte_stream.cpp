#include "voxpipe/core/byte_stream.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/retry.hpp"
#include "voxpipe/platform/machine.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kReadSize = std::size_t{64} << 10;
/// The most that one call to the system reads, so that a job can be cancelled between two.
constexpr std::size_t kLargestRead = std::size_t{8} << 20;

[[noreturn]] void failToRead(const std::string& name, int error) {
  throw Error(ErrorKind::kIo,
              fmt::format("{}: cannot read: {}", name, std::generic_category().message(error)));
}

}  // namespace

ByteSource::ByteSource(int descriptor, std::string name)
    : descriptor_(descriptor), name_(std::move(name)) {
  struct stat status {};
  if (descriptor_ >= 0 && ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) {
    size_ = status.st_size;
  }
}

ByteSource::~ByteSource() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::unique_ptr<ByteSource> ByteSource::openWith(const std::filesystem::path& path, int flags) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | flags);
  if (descriptor < 0) failToRead(path.string(), errno);
  return std::unique_ptr<ByteSource>(new ByteSource(descriptor, path.string()));
}

std::unique_ptr<ByteSource> ByteSource::open(const std::filesystem::path& path) {
  if (path != "-") {
    std::unique_ptr<ByteSource> source = openWith(path, 0);
    // A job may read more files side by side than it may have open. The system gives out the lowest
    // free number, so a high one shows that they are running short.
    if (source->size_ &&
        static_cast<std::uint64_t>(source->descriptor_) > platform::openFileLimit() / 2) {
      source->closeUntilNextRead();
    }
    return source;
  }
  const int descriptor = ::dup(STDIN_FILENO);
  if (descriptor < 0) failToRead("standard input", errno);
  return std::unique_ptr<ByteSource>(new ByteSource(descriptor, "standard input"));
}

std::unique_ptr<ByteSource> ByteSource::openRegularFile(const std::filesystem::path& path) {
  // Checked before opening, which can itself act on a device, and after, in case it was swapped.
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) failToRead(path.string(), errno);
  auto source = S_ISREG(status.st_mode) ? openWith(path, O_NONBLOCK) : nullptr;
  if (!source || !source->size()) {
    throw Error(ErrorKind::kIo, path.string() + ": not a regular file");
  }
  return source;
}

std::unique_ptr<ByteSource> ByteSource::fromMemory(std::string bytes, std::string name) {
  std::unique_ptr<ByteSource> source(new ByteSource(-1, std::move(name)));
  source->size_ = source->end_ = bytes.size();
  source->buffer_ = std::move(bytes);
  return source;
}

void ByteSource::closeUntilNextRead() {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) failToRead(name_, errno);
  closedFile_ = {std::filesystem::absolute(name_), status.st_dev, status.st_ino};
  ::close(std::exchange(descriptor_, -1));
}

void ByteSource::reopen() {
  const FileIdentity file = std::exchange(closedFile_, std::nullopt).value();
  descriptor_ = ::open(file.path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
  struct stat status {};
  if (descriptor_ < 0 || ::fstat(descriptor_, &status) != 0) failToRead(name_, errno);
  if (status.st_dev != file.device || status.st_ino != file.inode) {
    throw Error(ErrorKind::kIo, name_ + ": it was replaced while it was being read");
  }
  const std::uint64_t arrived = offset_ + (end_ - begin_);
  if (::lseek(descriptor_, static_cast<off_t>(arrived), SEEK_SET) < 0) failToRead(name_, errno);
}

void ByteSource::readMore(std::size_t atMost) {
  const bool wasClosed = closedFile_.has_value();
  if (wasClosed) reopen();
  if (begin_ > 0) {
    std::copy(buffer_.data() + begin_, buffer_.data() + end_, buffer_.data());
    end_ -= begin_;
    begin_ = 0;
  }
  if (buffer_.capacity() < end_ + atMost) buffer_.reserve(end_ + atMost);
  atMost = std::min(atMost, kLargestRead);
  if (buffer_.size() < end_ + atMost) buffer_.resize(end_ + atMost);
  if (!size_) awaitUnlessCancelled(descriptor_, POLLIN);
  throwIfCancelled();
  const ssize_t got = ::read(descriptor_, buffer_.data() + end_, atMost);
  // Some files under /proc pass for regular, and would keep us waiting for ever.
  if (got < 0 && ((size_ && errno == EAGAIN) || !shouldRetry(descriptor_, POLLIN))) {
    failToRead(name_, errno);
  }
  if (got > 0) end_ += static_cast<std::size_t>(got);
  if (got == 0) {
    ::close(descriptor_);
    descriptor_ = -1;
  } else if (wasClosed) {
    closeUntilNextRead();
  }
}

std::string_view ByteSource::peek(std::size_t count) {
  // The buffer grows with what has arrived or is in the file, never with a count that a damaged
  // file declares.
  while (end_ - begin_ < count && hasMore()) {
    const std::size_t held = end_ - begin_;
    const std::uint64_t known = size_ > offset_ + held ? *size_ - offset_ - held : size_ ? 0 : held;
    readMore(std::max<std::size_t>(kReadSize, std::min<std::uint64_t>(count - held, known)));
  }
  return {buffer_.data() + begin_, std::min(count, end_ - begin_)};
}

std::string_view ByteSource::read(std::size_t count) {
  throwIfCancelled();
  const std::string_view bytes = peek(count);
  begin_ += bytes.size();
  offset_ += bytes.size();
  if (size_ > offset_) progress_(static_cast<double>(offset_) / static_cast<double>(*size_));
  return bytes;
}

std::string ByteSource::readAll() {
  while (hasMore()) {
    const std::uint64_t arrived = offset_ + (end_ - begin_);
    // One byte more than is left of a file, so that finding its end needs no larger buffer.
    readMore(size_ && arrived <= *size_ ? *size_ - arrived + 1 : kReadSize);
  }
  std::string bytes = std::move(buffer_);
  bytes.resize(end_);
  bytes.erase(0, begin_);
  offset_ += bytes.size();
  buffer_.clear();
  begin_ = end_ = 0;
  return bytes;
}

}  // namespace voxpipe
