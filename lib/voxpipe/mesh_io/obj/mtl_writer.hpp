#pragma once

#include "voxpipe/mesh_io/write_mesh.hpp"

namespace voxpipe {

/// OBJ and MTL end a name at a space, '#' or line end, and have no way to quote one.
std::string objName(std::string_view original);

/// For each atlas, or once without any, a name for each of the layout's materials. None if the
/// faces need no material.
std::vector<std::string> objMaterialsOf(const MeshLayout& layout);

/// Writes the material file and its pictures beside the output, and returns the former's name.
std::string writeMtl(const MeshLayout& layout, const MeshOutput& output);

}  // namespace voxpipe
