#pragma once

#include "voxpipe/batch/record.hpp"

// Takes over an output folder that has no journal, as release 1.0 left them.

namespace voxpipe::batch {

/// Records that are never current, for the outputs that the manifest and Ninja's jobs list. They
/// let those be pruned.
std::vector<Record> adoptOutputs(const std::string& outFolder);

void removeNinjaFiles(const std::string& stateFolder);

}  // namespace voxpipe::batch
