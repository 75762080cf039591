#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace voxpipe::threemf {

/// A ZIP archive in memory. Names match in any case, with or without a leading slash or escapes.
class Package {
 public:
  /// `bytes` must outlive it. All reads together may unpack to `room` bytes.
  Package(std::string_view bytes, std::uint64_t room);
  Package(const Package&) = delete;
  Package& operator=(const Package&) = delete;
  ~Package();

  /// The same for all names of one entry.
  static std::string keyOf(std::string_view name);

  bool has(std::string_view name) const { return entries_.contains(keyOf(name)); }
  void read(std::string_view name, const std::function<void(std::string_view)>& take);

  struct Cursor {
    std::string_view bytes;
    std::uint64_t offset = 0;
  };

 private:
  Cursor cursor_;
  std::uint64_t room_;
  std::uint64_t unpacked_ = 0;
  void* archive_ = nullptr;
  std::map<std::string, std::uint64_t> entries_;  // Their offsets in the archive's list.
};

}  // namespace voxpipe::threemf
