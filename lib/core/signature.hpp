#pragma once

#include <string_view>

namespace voxpipe {

/// What a file that starts with these bytes is, as in "a PNG image"; empty if it is not known.
/// For telling users what they gave to a program that cannot read it.
std::string_view describeSignature(std::string_view start);

}  // namespace voxpipe
