#pragma once

#include "common/option_set.hpp"
#include "voxpipe/api/edits.hpp"

namespace voxpipe::app {

/// Each --rotate is applied after those before it. Quarter turns are exact.
const Option& addRotateOption(OptionSet& options, glm::dmat3& turn, const std::string& help);

/// Adds --rotate, --mirror and --scale, which apply in the order given.
void addTurnOptions(OptionSet& options, glm::dmat3& turn);

}  // namespace voxpipe::app
