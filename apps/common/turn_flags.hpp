#pragma once

#include "common/option_set.hpp"
#include "voxpipe/geometry/affine.hpp"

namespace voxpipe::app {

/// Each --rotate is applied after those before it. Quarter turns are exact.
const Option& addRotateOption(OptionSet& options, Matrix& turn, const std::string& help);

}  // namespace voxpipe::app
