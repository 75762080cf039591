#include "voxpipe/core/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/output_files.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kBlockSize = std::size_t{1} << 20;
constexpr std::size_t kBlocksInMemory = 12;

}  // namespace

Spool::~Spool() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Spool::spill() {
  throwIfCancelled();
  if (descriptor_ < 0) {
    std::error_code ignored;
    const std::filesystem::path folder =
        isOrdinaryOutput(output_) ? std::filesystem::absolute(output_, ignored).parent_path()
                                  : std::filesystem::temp_directory_path(ignored);
    descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
  }
  canSpill_ = descriptor_ >= 0 && ::write(descriptor_, blocks_.front().data(), kBlockSize) ==
                                      static_cast<ssize_t>(kBlockSize);
  if (!canSpill_) return;
  spilled_ += kBlockSize;
  blocks_.pop_front();
}

void Spool::write(std::string_view bytes) {
  size_ += bytes.size();
  while (!bytes.empty()) {
    if (blocks_.empty() || blocks_.back().size() == kBlockSize) {
      if (canSpill_ && blocks_.size() >= kBlocksInMemory) spill();
      blocks_.emplace_back().reserve(size_ > kBlockSize ? kBlockSize : 0);
    }
    const std::string_view part = bytes.substr(0, kBlockSize - blocks_.back().size());
    blocks_.back() += part;
    bytes.remove_prefix(part.size());
  }
}

void Spool::read(std::uint64_t offset, char* into, std::size_t count) const {
  while (count > 0) {
    const std::size_t within = offset % kBlockSize;
    const std::size_t length = std::min(count, kBlockSize - within);
    if (offset >= spilled_) {
      std::memcpy(into, blocks_[(offset - spilled_) / kBlockSize].data() + within, length);
    } else if (::pread(descriptor_, into, length, static_cast<off_t>(offset)) !=
               static_cast<ssize_t>(length)) {
      throw Error(ErrorKind::kIo,
                  "cannot read back a temporary file: " + std::generic_category().message(errno));
    }
    offset += length;
    into += length;
    count -= length;
  }
}

void Spool::copyTo(ByteSink& sink) const {
  std::string block(spilled_ > 0 ? kBlockSize : 0, 0);
  for (std::uint64_t offset = 0; offset < spilled_; offset += kBlockSize) {
    read(offset, block.data(), kBlockSize);
    sink.write(block);
  }
  for (const std::string& held : blocks_) sink.write(held);
}

}  // namespace voxpipe
