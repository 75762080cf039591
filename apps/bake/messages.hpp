#pragma once

#include <span>

#include "common/program.hpp"
#include "voxpipe/batch/outcome.hpp"

namespace voxpipe::app {

/// What --pending prints: for each source, this command line with --only, in a form that bash can
/// run from any folder.
std::string commandsFor(const std::vector<std::string>& sources, std::span<char* const> arguments);

/// Says what was skipped, what warned and what failed. Throws Error if anything failed.
void reportOutcome(Program& program, const batch::Outcome& outcome,
                   const std::string& sourceFolder);

}  // namespace voxpipe::app
