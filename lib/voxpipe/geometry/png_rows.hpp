#pragma once

#include <cstddef>
#include <cstdint>

#include "voxpipe/core/color.hpp"

namespace voxpipe {

/// Undoes the filter of a PNG row with 8-bit RGB or RGBA pixels; `row` starts with the filter's
/// number, and has a readable byte after it. `pixels` may overlap it, if it starts far enough ahead
/// never to catch up. `above` is the row before, or zeros. False for an unknown filter.
bool unfilterRow(const std::uint8_t* row, int channels, std::size_t width, const Color* above,
                 Color* pixels);

}  // namespace voxpipe
