#pragma once

#include "voxpipe/geometry/mesh_sink.hpp"
#include "voxpipe/refit/hulls.hpp"

namespace voxpipe {

/// Whose importer is to know a collider by its name.
enum class Engine { kNone, kGodot, kUnreal };

struct ColliderOptions {
  refit::HullOptions hulls;
  Engine engine = Engine::kNone;
};

/// In world units, named after the model `name`.
std::vector<MeshLayout::Collider> makeColliders(Tree tree, const ColliderOptions& options,
                                                const std::string& name);

}  // namespace voxpipe
