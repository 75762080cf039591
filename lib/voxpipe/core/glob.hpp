#pragma once

#include <string>

namespace voxpipe {

/// Much as in .gitignore: *, ? and [a-z] stay within a name, and ** stands for any folders. A
/// pattern without a slash before its end matches at any depth, and one that matches a folder all
/// in it.
bool matchesGlob(const std::string& pattern, const std::string& path);

}  // namespace voxpipe
