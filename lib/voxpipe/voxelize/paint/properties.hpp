#pragma once

#include <vector>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// Zero if it is not finite.
double areaOf(const Mesh& mesh, std::size_t triangle);
std::vector<double> areaOfEachMaterial(const Mesh& mesh);

/// For each material: its properties times the means of its maps, over the surface that is not cut
/// out. Materials that differ only in their maps, as the tiles of a UDIM do, share those means.
std::vector<MaterialProperties> meanProperties(const Mesh& mesh,
                                               const std::vector<int>& leastAlpha);

}  // namespace voxpipe
