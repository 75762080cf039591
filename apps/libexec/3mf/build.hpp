#pragma once

#include "libexec/3mf/package.hpp"
#include "voxpipe/mesh_io/scenes/scene.hpp"

namespace voxpipe::threemf {

/// The items of a package's build, in millimetres and Y up.
scenes::Scene build(Package& package);

}  // namespace voxpipe::threemf
