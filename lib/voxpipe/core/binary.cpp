#include "voxpipe/core/binary.hpp"

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {

void failAtOffset(std::string_view name, std::uint64_t offset, std::string_view cause,
                  ErrorKind kind) {
  throw Error(kind, fmt::format("{}: offset {}: {}", name, offset, cause));
}

void BinaryReader::fail(std::string_view cause, ErrorKind kind) const {
  failAtOffset(name_, offset_, cause, kind);
}

void BinaryReader::failShort(std::uint64_t wanted) const {
  fail(fmt::format("truncated: {} bytes are needed here and {} are left", wanted, rest_.size()));
}

}  // namespace voxpipe
