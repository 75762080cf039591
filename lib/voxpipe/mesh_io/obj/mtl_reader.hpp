#pragma once

#include <span>

#include "voxpipe/mesh_io/common/assets.hpp"

namespace voxpipe::obj {

/// A name in an OBJ file, and "file:line" of its first use.
struct Mention {
  std::string name;
  std::string where;
};

/// Fills in `materials` from the libraries. `uses` has an entry for each of them; those with an
/// empty name are left alone, unless no usemtl came at all and the libraries have one material.
void readMaterials(std::span<const Mention> libraries, std::span<const Mention> uses,
                   std::span<Material> materials, Assets& assets);

}  // namespace voxpipe::obj
