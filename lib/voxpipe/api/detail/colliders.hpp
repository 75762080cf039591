#pragma once

#include "voxpipe/api/meshes.hpp"

namespace voxpipe::api {

/// In world units, and named after the model `name` as the options' engine wants it.
std::vector<MeshLayout::Collider> makeColliders(Tree tree, const HullOptions& options,
                                                const std::string& name);

}  // namespace voxpipe::api
