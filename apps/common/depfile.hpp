#pragma once

#include <set>
#include <string>

#include "voxpipe/core/output_files.hpp"

namespace voxpipe::app {

/// Writes a rule for Make and Ninja; "" and "-" among the dependencies are left out. Throws Error
/// for a name that such a rule cannot hold.
void writeDepfile(OutputFiles& files, const std::string& path, const std::string& target,
                  const std::set<std::string>& dependencies);

}  // namespace voxpipe::app
