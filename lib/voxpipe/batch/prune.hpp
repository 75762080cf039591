#pragma once

#include "voxpipe/batch/settings.hpp"
#include "voxpipe/batch/state.hpp"

namespace voxpipe::batch {

/// Removes the outputs of the sources that are gone, and the folders that this empties. A file that
/// another source has made since is kept; so is one that someone has changed, which is added to
/// `troubles`. Returns what it removed, from the output folder.
std::vector<std::string> prune(const Settings& settings, State& state,
                               std::vector<std::string>& troubles);

}  // namespace voxpipe::batch
