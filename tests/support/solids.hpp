#pragma once

#include <functional>

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/voxelize/shapes.hpp"

// Analytic solids in seeded poses, and the checks of a mesh that is meant to be one.

namespace voxpipe::test {

/// A signed distance, or near the surface as good as one.
using Distance = std::function<double(const Vec3&)>;

struct Pose {
  std::array<Vec3, 3> axes{Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)};
  Vec3 centre{0};

  /// Near the origin, so across regions.
  static Pose random(unsigned seed);
  Vec3 toWorld(const Vec3& own) const {
    return centre + axes[0] * own.x + axes[1] * own.y + axes[2] * own.z;
  }
  Vec3 toOwn(const Vec3& world) const;
  std::vector<Facet> placed(std::vector<Facet> facets) const;
};

double boxDistance(const Vec3& point, const Vec3& half);

/// With the surface channel, on the grid of size 1.
Tree exactTree(const Shape& shape, const Pose& pose = {}, Color color = kWhite);
Tree exactTree(const std::vector<Facet>& facets, Fill fill = Fill::kSolid);

/// As an STL file has it: in floats, with equal corners joined.
Mesh sharpMesh(const Tree& tree);

/// Closed, manifold, without crossings and without a triangle of no area.
testing::AssertionResult isSound(const Mesh& mesh);

std::size_t countParts(const Mesh& mesh);

struct Errors {
  double mean;
  double percentile99;
  double most;
};

/// From seeded points on the mesh, by area.
Errors errorsOf(const Mesh& mesh, const Distance& distance, int samples = 3000);

}  // namespace voxpipe::test
