#pragma once

#include <string>
#include <string_view>

#include "libexec/scenes/format.hpp"

namespace voxpipe::scenes {

/// The file, reworded where assimp would pass over something that we need. Throws Error if it is
/// cut off in a way that assimp would not notice.
std::string preflight(Format format, std::string_view file);

}  // namespace voxpipe::scenes
