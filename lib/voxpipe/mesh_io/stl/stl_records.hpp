#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

/// A binary STL has no signature, and its header is free text; so it is known by its records.
namespace voxpipe::stl {

inline constexpr std::size_t kHeaderSize = 84;
inline constexpr std::size_t kRecordSize = 50;

/// Whether a file is one even if its header is that of another format. `size` is its whole length.
bool isSurelyBinary(std::string_view start, std::optional<std::uint64_t> size);

/// Whether a whole file may be one, though it is cut off or has a wrong count.
bool mayBeBinary(std::string_view bytes);

}  // namespace voxpipe::stl
