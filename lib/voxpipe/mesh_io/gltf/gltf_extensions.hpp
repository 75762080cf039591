#pragma once

#include <nlohmann/json_fwd.hpp>

#include "voxpipe/mesh_io/gltf/gltf_container.hpp"

// What extensions mean for a whole file. Each of these may also throw Json::exception.

namespace voxpipe::gltf {

using Json = nlohmann::json;

/// Throws Error if the file needs a version or an extension that would change what is read.
void checkFeatures(const Json& root, const std::string& name, Assets& assets);

/// Those without plain bytes beside the packed ones.
std::vector<MeshoptView> listMeshoptViews(const Json& root, const std::string& name);

/// Points each primitive that has only Draco data to new accessors, for tinygltf to accept.
std::vector<DracoView> makeRoomForDraco(Json& root);

}  // namespace voxpipe::gltf
