#pragma once

#include <string_view>

namespace voxpipe {

/// What a file that starts with these bytes is, as in "a PNG image"; empty if it is not known.
/// For telling users what they gave to a program that cannot read it.
std::string_view describeSignature(std::string_view start);

/// How to turn such a file into one that is read, as in "convert it with ..."; or empty.
std::string_view remedyForSignature(std::string_view start);

}  // namespace voxpipe
