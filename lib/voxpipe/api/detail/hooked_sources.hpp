#pragma once

#include "voxpipe/api/sources.hpp"
#include "voxpipe/mesh_io/common/asset_hooks.hpp"

namespace voxpipe::api {

/// How the warning ends for a mesh that gives no voxels.
inline constexpr std::string_view kGivesNoVoxels = ": it gives no voxels with these options";

/// As the public `open`, for a caller that finds a mesh's other files and decodes its textures
/// itself.
Voxels open(Input model, const SourceOptions& ifMesh, const TreeOpenOptions& ifTree,
            const AssetHooks& hooks, const Context& context);

}  // namespace voxpipe::api
