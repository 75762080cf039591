#include "voxpipe/core/option_checks.hpp"

#include <cmath>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {

void requireFor(std::string_view option, bool isGiven, bool isMet, std::string_view what) {
  if (isGiven && !isMet) {
    throw OptionError(fmt::format("{} needs {}", option, what), {std::string(option)});
  }
}

void requireNotBoth(std::string_view first, std::string_view second, bool areBothGiven) {
  if (areBothGiven) {
    throw OptionError(fmt::format("{} and {} exclude each other", first, second),
                      {std::string(first), std::string(second)});
  }
}

void requireBetween(std::string_view option, double value, double least, double most) {
  if (!(value >= least && value <= most)) {
    throw OptionError(fmt::format("{}: it must be from {} to {}", option, least, most));
  }
}

void requirePositive(std::string_view option, double value) {
  if (!(value > 0 && std::isfinite(value))) {
    throw OptionError(fmt::format("{}: it must be a finite number above zero", option));
  }
}

}  // namespace voxpipe
