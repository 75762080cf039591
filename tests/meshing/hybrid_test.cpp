#include <cmath>
#include <iostream>

#include <glm/gtc/quaternion.hpp>

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe::test {
namespace {

Mesh hybridOf(const Tree& tree, int smoothing = 0) {
  MeshCollector collector;
  meshTree(streamOf(tree), {.style = MeshStyle::kHybrid, .smoothing = smoothing}, collector);
  return collector.mesh();
}

void expectSound(const Cells& cells) {
  const Mesh mesh = hybridOf(treeOf(cells, {}));
  EXPECT_TRUE(isClosedManifold(mesh));
  EXPECT_GT(volumeOf(facetsOf(mesh)), 0);
  EXPECT_EQ(countCrossings(mesh), 0);
}

Tree withVertices(const Mesh& mesh, VoxelizeOptions options) {
  options.channels = {Channel::kVertex};
  return collect(voxelize(mesh, options));
}

/// Case i of the 256 is among them with nothing beside it, as is each pair that shares a side.
TEST(Hybrid, EveryCaseAndEveryAdjacentPairIsSound) {
  for (int axis = 0; axis < 3; ++axis) {
    Cells cells;
    for (int pattern = 1; pattern < 4096; ++pattern) {
      const Coord corner = Coord{pattern & 15, pattern >> 4 & 15, pattern >> 8} * 4 - Coord::all(1);
      int bit = 0;
      Box{{}, Coord::all(1) + Coord::along(axis)}.forEach([&](Coord cell) {
        if ((pattern >> bit++ & 1) != 0) cells[corner + cell];
      });
    }
    const Mesh mesh = hybridOf(treeOf(cells, {}));
    EXPECT_TRUE(isClosedManifold(mesh));
    if (axis == 0) {
      EXPECT_EQ(countCrossings(mesh), 0);
    }
  }
}

TEST(Hybrid, NoiseIsSound) {
  Random random(1);
  for (const int percent : {10, 30, 50, 70, 85, 95}) {
    Cells cells;
    Box::cube({-7, 57, 505}, 14).forEach([&](Coord cell) {
      if (random.between(0, 99) < percent) cells[cell];
    });
    expectSound(cells);
    EXPECT_TRUE(isClosedManifold(hybridOf(treeOf(cells, {}), 3)));
  }
}

TEST(Hybrid, ThinPartsBecomeClosedShells) {
  for (const Coord far : {Coord{0, 0, 0}, Coord{9, 0, 0}, Coord{1, 1, 0}, Coord{9, 0, 9}}) {
    expectSound(blockOf({{}, far}));
  }
  EXPECT_NEAR(volumeOf(facetsOf(hybridOf(treeOf(blockOf({{}, {9, 0, 9}}))))), 81 / 4.0, 0.7);
  EXPECT_DOUBLE_EQ(volumeOf(facetsOf(hybridOf(treeOf(blockOf(Box::cube({}, 4)))))), 27);
}

TEST(Hybrid, TheOneRingComesFromTheNeighboursAlone) {
  constexpr CellsAround kLowerTwoLayers = (1 << 18) - 1;
  const OneRing flat = oneRing(kLowerTwoLayers);
  EXPECT_EQ(flat.kind, OneRing::kRegular);
  EXPECT_EQ(flat.neighbours.size(), 6);
  EXPECT_EQ(vertexNormal(flat), Vec3(0, 0, 1));
  EXPECT_LT(glm::distance(vertexNormal(flat, [](Coord at) { return Vec3(0, 0, 0.5 * at.x); }),
                          glm::normalize(Vec3(-1, 0, 2))),
            1e-12);
  EXPECT_EQ(oneRing((1 << 27) - 1).kind, OneRing::kHidden);
  EXPECT_EQ(oneRing(0x1ff << 9).kind, OneRing::kDegenerate) << "a sheet";
  EXPECT_EQ(oneRing(7 << 12).kind, OneRing::kDegenerate) << "a wire";
}

TEST(Hybrid, SmoothingRoundsABallWithinItsCells) {
  const Tree ball = collect(voxelize(Sphere{20}));
  const Mesh rough = hybridOf(ball);
  const Mesh smooth = hybridOf(ball, 6);
  ASSERT_EQ(smooth.triangles, rough.triangles);
  const auto spreadOf = [](const Mesh& mesh) {
    Vec2 sums(0);
    for (const Vec3& p : mesh.positions) {
      sums += Vec2(glm::length(p), glm::dot(p, p)) / static_cast<double>(mesh.positions.size());
    }
    return std::sqrt(sums.y - sums.x * sums.x);
  };
  EXPECT_LT(spreadOf(smooth), spreadOf(rough) / 2);
  for (std::size_t i = 0; i < rough.positions.size(); ++i) {
    const Vec3 move = glm::abs(smooth.positions[i] - rough.positions[i]);
    ASSERT_LT(std::max({move.x, move.y, move.z}), 0.5);
  }
  const Tree elsewhere = collect(translate(streamOf(ball), {30, 31, 32}));
  EXPECT_NEAR(areaOf(facetsOf(hybridOf(elsewhere, 6))), areaOf(facetsOf(smooth)), 1e-6)
      << "brick borders must not show";
}

TEST(Hybrid, ARotatedCubeKeepsItsEdgesAndCorners) {
  const auto turned = [](const Vec3& p) { return glm::dquat(Vec3(0.5, 0.35, 0)) * p + 0.2; };
  std::vector<Facet> cube = boxFacets(-10, 10);
  for (Facet& facet : cube) std::ranges::transform(facet, facet.begin(), turned);
  const std::vector<Facet> result = facetsOf(hybridOf(withVertices(meshOf(cube), onUnitGrid())));
  for (int corner = 0; corner < 8; ++corner) {
    EXPECT_LT(distanceTo(result, turned(toVec3(cornerOffset(corner)) * 20.0 - 10.0)), 0.13);
  }
  double sum = 0;
  for (int i = 0; i < 12 * 40; ++i) {
    Vec3 onEdge(i % 2 * 20 - 10);
    onEdge[(i / 4 + 1) % 3] = (i & 2) * 10 - 10;
    onEdge[i / 4 % 3] = i / 24.0 - 10;
    sum += distanceTo(result, turned(onEdge));
  }
  EXPECT_LT(sum / (12 * 40), 0.1);
  EXPECT_NEAR(volumeOf(result) / 8000, 1, 0.003);
}

/// Prints the figures that docs/meshing.md quotes.
TEST(Hybrid, FollowsSpotCloselyAndEnclosesItWhenCoarser) {
  SKIP_WITHOUT_CORPUS();
  Mesh spot = readMesh(corpusFile("spot/spot_triangulated.obj"));
  Tree tree = withVertices(spot, {});
  for (Vec3& position : spot.positions) position = tree.info().grid.toGrid(position);
  tree.setGrid({});
  const Mesh mesh = hybridOf(tree);
  EXPECT_TRUE(isClosedManifold(mesh));

  const std::vector<Facet> source = facetsOf(spot);
  const std::vector<Facet> facets = facetsOf(mesh);
  const std::vector<Facet> hull =
      facetsOf(hybridOf(collect(lod(streamOf(tree), {.enclose = true}))));
  constexpr int kSamples = 1000;
  Vec2 distanceAndArea(0);
  int enclosed = 0;
  for (std::size_t i = 0; i < kSamples; ++i) {
    const Facet& facet = facets[i * facets.size() / kSamples];
    distanceAndArea +=
        Vec2(distanceTo(source, (facet[0] + facet[1] + facet[2]) / 3.0), 1) * areaOf({facet});
    enclosed +=
        windingNumber(hull, facet[0] + 1e-7) > 0.5 || distanceTo(hull, facet[0]) < 1e-3 ? 1 : 0;
  }
  const double distance = distanceAndArea.x / distanceAndArea.y;
  const double volume = volumeOf(facets) / volumeOf(source);
  std::cout << "mean distance " << distance << ", volume ratio " << volume << ", crossings "
            << countCrossings(mesh) << " of " << facets.size() << ", enclosed " << enclosed
            << " of " << kSamples << ", hull volume ratio " << volumeOf(hull) / volumeOf(facets)
            << '\n';
  EXPECT_LT(distance, 0.05);
  EXPECT_NEAR(volume, 1, 0.005);
  EXPECT_GE(enclosed, 0.99 * kSamples);
}

}  // namespace
}  // namespace voxpipe::test
