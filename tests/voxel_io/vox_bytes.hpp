#pragma once

#include <string>

#include "voxpipe/core/binary.hpp"

// For spelling out the files of voxel editors.

namespace voxpipe::test {

template <class... Numbers>
std::string words(Numbers... numbers) {
  std::string bytes;
  appendBinary(bytes, static_cast<std::int32_t>(numbers)...);
  return bytes;
}

inline std::string voxChunk(const std::string& id, const std::string& content) {
  return id + words(content.size(), 0) + content;
}
inline std::string pair(const std::string& key, const std::string& value) {
  return words(key.size()) + key + words(value.size()) + value;
}

inline std::string voxOf(const std::string& chunks) {
  return "VOX " + words(150) + "MAIN" + words(0, chunks.size()) + chunks;
}

}  // namespace voxpipe::test
