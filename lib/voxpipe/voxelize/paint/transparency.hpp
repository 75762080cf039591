#pragma once

#include <optional>
#include <vector>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// For each material, the alpha below which its surface is left out; `cutoff` overrides their own.
/// Where no cutoff is given, it also removes the triangles that are wholly clear, unless all are,
/// so that they take no part in fitting a grid.
std::vector<int> cutOut(Mesh& mesh, std::optional<double> cutoff);

/// Whether so much of the triangle is left out that it is not the wall of a solid.
bool isSeeThrough(const Mesh& mesh, std::size_t triangle, int leastAlpha);

}  // namespace voxpipe
