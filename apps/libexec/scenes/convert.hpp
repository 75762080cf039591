#pragma once

#include <assimp/scene.h>

#include "libexec/scenes/format.hpp"
#include "voxpipe/mesh_io/scenes/scene.hpp"

namespace voxpipe::scenes {

/// What can be seen of a scene in its rest pose: Y up, and in metres if the format has units.
Scene convert(const aiScene& source, Format format);

}  // namespace voxpipe::scenes
