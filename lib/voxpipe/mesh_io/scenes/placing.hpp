#pragma once

#include "voxpipe/mesh_io/scenes/scene.hpp"

namespace voxpipe::scenes {

/// Every instance in its place, with a blank material for each surface. Throws the cause alone.
Mesh placeParts(const Scene& scene);

}  // namespace voxpipe::scenes
