#pragma once

#include <set>
#include <string>

namespace voxpipe::app {

/// A rule for Make and Ninja. Throws Error for a name that such a rule cannot hold.
std::string depfileOf(const std::string& target, const std::set<std::string>& dependencies);

}  // namespace voxpipe::app
