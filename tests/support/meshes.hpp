#pragma once

#include <gtest/gtest.h>

#include "voxpipe/geometry/mesh_sink.hpp"
#include "voxpipe/voxelize/voxelize.hpp"

// Meshes to test with, and plain geometry to judge by. None of it uses the library's geometry.

namespace voxpipe::test {

using Facet = std::array<Vec3, 3>;

Mesh meshOf(const std::vector<Facet>& facets);
std::vector<Facet> facetsOf(const Mesh& mesh);

/// Facing outward; the last two facets are the top.
std::vector<Facet> boxFacets(const Vec3& low, const Vec3& high);
std::vector<Facet> boxFacets(double low, double high);
std::vector<Facet> ballFacets(const Vec3& centre, double radius, int segments);
std::vector<Facet> quadFacets(const Vec3& corner, const Vec3& u, const Vec3& v);
/// Sides are numbered as the facets come: -z, +z, -x, +x, -y, +y.
std::vector<Facet> without(std::vector<Facet> box, std::initializer_list<int> sides);
/// Turned by a seeded rotation about the origin.
std::vector<Facet> tilted(std::vector<Facet> facets, unsigned seed);
std::vector<Facet> reversed(std::vector<Facet> facets);
std::vector<Facet> operator+(std::vector<Facet> a, const std::vector<Facet>& b);

/// One material of this colour for each list of facets.
Mesh paintedMesh(const std::vector<std::pair<Color, std::vector<Facet>>>& parts);

/// On the grid of size 1.
VoxelizeOptions onUnitGrid(Fill fill = Fill::kSolid);
std::uint64_t countOf(Mesh mesh, const VoxelizeOptions& options = onUnitGrid());

/// By clipping.
bool meetsBox(const Facet& facet, const Vec3& low, const Vec3& high);
double windingNumber(const std::vector<Facet>& facets, const Vec3& point);
Vec3 nearestPoint(const Facet& facet, const Vec3& point);
double distanceTo(const std::vector<Facet>& facets, const Vec3& point);
double areaOf(const std::vector<Facet>& facets);
double volumeOf(const std::vector<Facet>& facets);

/// By index: every edge is used once each way, and the triangles around each vertex form one fan.
testing::AssertionResult isClosedManifold(const Mesh& mesh);

/// The pairs of triangles of which one has an edge that goes through the other.
std::size_t countCrossings(const Mesh& mesh);

}  // namespace voxpipe::test
