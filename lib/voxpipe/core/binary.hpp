#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "voxpipe/core/error.hpp"

namespace voxpipe {

static_assert(std::endian::native == std::endian::little, "files are copied to memory as they are");

/// A number, or an array or unpadded struct of numbers, as little-endian bytes.
template <class T>
std::string_view bytesOf(const T& value) {
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <class T>
std::string_view bytesOf(const std::vector<T>& values) {
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// Undoes bytesOf; `bytes` must be long enough.
template <class T>
T fromBytes(std::string_view bytes) {
  static_assert(std::is_trivially_copyable_v<T>);
  T value;
  std::memcpy(static_cast<void*>(&value), bytes.data(), sizeof value);
  return value;
}

template <class... T>
void appendBinary(std::string& bytes, const T&... values) {
  (bytes.append(bytesOf(values)), ...);
}

/// Reads little-endian data from memory. Running past the end throws an Error with the offset.
class BinaryReader {
 public:
  /// `bytes` and `name` must outlive the reader. `offset` is where `bytes` start in the file.
  BinaryReader(std::string_view bytes, std::string_view name, std::uint64_t offset = 0)
      : rest_(bytes), name_(name), offset_(offset) {}

  std::uint64_t offset() const { return offset_; }
  std::size_t remaining() const { return rest_.size(); }

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) failShort(count);
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    offset_ += count;
    return taken;
  }

  template <class T>
  T read() {
    return fromBytes<T>(take(sizeof(T)));
  }

  /// A reader of the next `count` bytes, which this one skips.
  BinaryReader part(std::uint64_t count) {
    const std::uint64_t start = offset_;
    return {take(count), name_, start};
  }

  /// Throws "name: offset N: cause".
  [[noreturn]] void fail(std::string_view cause, ErrorKind kind = ErrorKind::kInvalidData) const;

 private:
  [[noreturn]] void failShort(std::uint64_t wanted) const;

  std::string_view rest_;
  std::string_view name_;
  std::uint64_t offset_;
};

/// Throws "name: offset N: cause".
[[noreturn]] void failAtOffset(std::string_view name, std::uint64_t offset, std::string_view cause,
                               ErrorKind kind = ErrorKind::kInvalidData);

}  // namespace voxpipe
