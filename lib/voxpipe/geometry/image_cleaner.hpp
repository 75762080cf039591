#pragma once

#include <optional>
#include <string>
#include <string_view>

// The pass in front of stb_image, which trusts a file in places and misreads some valid ones.

namespace voxpipe {

bool isPng(std::string_view bytes);

/// The number that up to four bytes spell, highest first.
std::size_t bigEndian(std::string_view bytes);

/// The same image in a form that stb_image reads safely and rightly; nothing if `bytes` will do as
/// they are. Throws Error with the cause alone.
std::optional<std::string> cleanImage(std::string_view bytes);

}  // namespace voxpipe
