#pragma once

#include "voxpipe/api/sources.hpp"
#include "voxpipe/mesh_io/common/asset_hooks.hpp"

// The two steps of api::voxelize, for the callers that have work to do in between.

namespace voxpipe::api {

/// How the warning ends for a mesh that gives no voxels.
inline constexpr std::string_view kGivesNoVoxels = ": it gives no voxels with these options";

/// As the public function, for a caller that finds a mesh's other files and decodes its textures
/// itself.
MeshSource readMeshSource(Input mesh, const SourceOptions& options, const AssetHooks& hooks,
                          const Context& context);

/// Whether a lack of voxels is worth a warning. It is not for a part of a larger job.
enum class IfEmpty { kWarn, kSayNothing };

/// Turns the mesh if the options say that z is up, and voxelizes it lazily.
Voxels voxelizeSource(MeshSource source, const SourceOptions& options, IfEmpty ifEmpty,
                      const Context& context);

}  // namespace voxpipe::api
