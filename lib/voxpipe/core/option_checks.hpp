#pragma once

#include <string_view>

// Checks of options, which the library and the programs word alike. Each throws OptionError. An
// option is named as on the command line.

namespace voxpipe {

/// Says "OPTION needs WHAT" if the option is given and `isMet` is false.
void requireFor(std::string_view option, bool isGiven, bool isMet, std::string_view what);

/// Says that the two exclude each other, if `areBothGiven`.
void requireNotBoth(std::string_view first, std::string_view second, bool areBothGiven);

/// Both ends are allowed, and NaN is not.
void requireBetween(std::string_view option, double value, double least, double most);

/// The value must be finite too.
void requirePositive(std::string_view option, double value);

}  // namespace voxpipe
