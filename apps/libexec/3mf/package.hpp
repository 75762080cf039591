#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "voxpipe/core/binary.hpp"

namespace voxpipe::threemf {

/// A ZIP archive in memory. Names match in any case, with or without a leading slash or escapes.
class Package {
 public:
  /// `bytes` must outlive it. All reads together may unpack to `room` bytes.
  Package(std::string_view bytes, std::uint64_t room);

  /// The same for all names of one entry.
  static std::string keyOf(std::string_view name);

  bool has(std::string_view name) const { return entries_.contains(keyOf(name)); }
  void read(std::string_view name, const std::function<void(std::string_view)>& take);

 private:
  struct Entry {
    std::uint16_t flags;
    std::uint16_t method;
    std::uint32_t checksum;
    std::uint64_t packedSize;
    std::uint64_t offset;  // Of its local header.
  };

  BinaryReader readerAt(std::uint64_t offset) const;
  BinaryReader findDirectory() const;
  void addEntry(BinaryReader& directory);

  std::string_view bytes_;
  std::uint64_t room_;
  std::uint64_t unpacked_ = 0;
  std::map<std::string, Entry> entries_;
};

}  // namespace voxpipe::threemf
