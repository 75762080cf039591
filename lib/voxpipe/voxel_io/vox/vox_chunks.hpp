#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>

#include "voxpipe/core/binary.hpp"

// The syntax of a MagicaVoxel file.

namespace voxpipe::vox {

using Dictionary = std::map<std::string_view, std::string_view>;

inline Dictionary readDictionary(BinaryReader& reader) {
  Dictionary dictionary;
  for (auto count = reader.read<std::uint32_t>(); count > 0; --count) {
    const std::string_view key = reader.take(reader.read<std::uint32_t>());
    dictionary[key] = reader.take(reader.read<std::uint32_t>());
  }
  return dictionary;
}

/// Calls `visit(std::string_view id, BinaryReader content)` for each chunk, to the end.
template <class Visit>
void forEachChunk(BinaryReader& file, Visit&& visit) {
  while (file.remaining() > 0) {
    const std::string_view id = file.take(4);
    const auto [size, nestedSize] = file.read<std::array<std::uint32_t, 2>>();
    visit(id, file.part(size));
    file.take(nestedSize);
  }
}

template <class... Numbers>
std::string integers(Numbers... numbers) {
  std::string bytes;
  appendBinary(bytes, static_cast<std::int32_t>(numbers)...);
  return bytes;
}

inline std::string dictionary(const std::map<std::string, std::string>& entries) {
  std::string bytes = integers(entries.size());
  for (const auto& [key, value] : entries) {
    bytes.append(integers(key.size())).append(key).append(integers(value.size())).append(value);
  }
  return bytes;
}

inline std::string chunkHead(std::string_view id, std::size_t size, std::size_t childrenSize = 0) {
  return std::string(id) + integers(size, childrenSize);
}

inline std::string chunk(std::string_view id, std::string_view content) {
  return chunkHead(id, content.size()).append(content);
}

}  // namespace voxpipe::vox
