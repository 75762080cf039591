#pragma once

#include "voxpipe/geometry/image.hpp"

namespace voxpipe {

/// As encodePng, but a large image is compressed in parallel, and so to other bytes.
std::string encodePngQuickly(const Image& image);

}  // namespace voxpipe
