#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/api/meshes.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"

namespace voxpipe::test {
namespace {

class Simplify : public Scratch {
 protected:
  Mesh lightened(const Tree& tree, api::MeshRequest refit, MeshStyle style = MeshStyle::kSharp) {
    refit.style = style;
    // This format has floats, and splits no vertex.
    refit.format = "ply";
    MeshCollector collector;
    api::makeMesh(tree, collector, refit,
                  {.warn = [&](const std::string& text) { warnings += text; }});
    return collector.mesh();
  }

  std::string warnings;
};

api::MeshRequest budgetOf(int triangles) {
  api::MeshRequest refit;
  refit.triangles = triangles;
  return refit;
}

api::MeshRequest keepingTopology(int triangles) {
  return {.triangles = triangles, .keepsTopology = true};
}

TEST_F(Simplify, ACubeIsTwelveTrianglesInAnyPose) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const Pose pose = seed == 0 ? Pose{} : Pose::random(seed);
    const Mesh mesh = lightened(exactTree(Cuboid{Vec3(40)}, pose), budgetOf(seed == 0 ? 1000 : 12));
    ASSERT_TRUE(isSound(mesh));
    EXPECT_EQ(mesh.triangles.size(), 12);
    EXPECT_LT(
        errorsOf(mesh, [&](const Vec3& point) { return boxDistance(pose.toOwn(point), Vec3(20)); })
            .most,
        seed == 0 ? 0.01 : 0.35);
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(Simplify, MeetsABudgetOrAnError) {
  const Pose pose = Pose::random(1);
  const Tree ring = exactTree(Torus{50, 16, 1}, pose);
  const auto toRing = [&](const Vec3& point) {
    const Vec3 own = pose.toOwn(point);
    return std::hypot(std::hypot(own.x, own.z) - 50, own.y) - 16;
  };
  const Mesh light = lightened(ring, budgetOf(601));
  ASSERT_TRUE(isSound(light));
  EXPECT_EQ(light.triangles.size(), 600);
  EXPECT_LT(errorsOf(light, toRing).mean, 0.25);
  for (const double error : {0.3, 1.5}) {
    api::MeshRequest refit;
    refit.error = error;
    const Mesh mesh = lightened(ring, refit);
    ASSERT_TRUE(isSound(mesh));
    EXPECT_LT(errorsOf(mesh, toRing).most, error);
    EXPECT_GT(errorsOf(mesh, toRing).most, error / 10);
  }
}

TEST_F(Simplify, NeverMakesThinWallsCross) {
  const Tree shell = csg(SetOperation::kSubtract, exactTree(Sphere{20}), exactTree(Sphere{19.6}));
  const Mesh mesh = lightened(shell, keepingTopology(300));
  ASSERT_TRUE(isSound(mesh));
  EXPECT_EQ(countParts(mesh), 2);
  EXPECT_LT(mesh.triangles.size(), 2000);
  for (unsigned seed = 0; seed < 3; ++seed) {
    Random random(seed);
    std::vector<Facet> soup(8);
    for (Facet& facet : soup) {
      facet = {random.point(-12, 12), random.point(-12, 12), random.point(-12, 12)};
    }
    EXPECT_TRUE(isSound(lightened(exactTree(soup, Fill::kSurface), keepingTopology(100)))) << seed;
  }
}

TEST_F(Simplify, SaysWhatWouldHelpWhereTheTopologyNeedsMore) {
  Cells dust;
  for (int i = 0; i < 20; ++i) dust[{4 * i, 0, 0}] = {};
  const Mesh mesh = lightened(treeOf(dust), keepingTopology(30));
  EXPECT_TRUE(isSound(mesh));
  EXPECT_EQ(countParts(mesh), 20);
  EXPECT_NE(warnings.find("--keep-topology"), std::string::npos) << warnings;
}

TEST_F(Simplify, KeepsTheShapeWhereCrumbsUseUpTheBudget) {
  Tree tree = exactTree(Sphere{30});
  Pose pose;
  for (int i = 0; i < 30; ++i) {
    pose.centre = {40 + 6 * i, 0, 0};
    tree = csg(SetOperation::kUnion, tree, exactTree(Sphere{1.5}, pose));
  }
  const Mesh mesh = lightened(tree, keepingTopology(100));
  EXPECT_NE(warnings, "");
  EXPECT_GT(volumeOf(facetsOf(mesh)), 0.9 * 4.19 * 30 * 30 * 30);
}

TEST_F(Simplify, TheBudgetHoldsForAnySource) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Random random(seed);
    std::vector<Facet> facets(6 * seed);
    for (Facet& sheet : facets) {
      sheet = {random.point(-12, 12), random.point(-12, 12), random.point(-12, 12)};
    }
    for (int i = 0; i < 25; ++i) {
      const Vec3 low = random.point(-16, 16);
      facets = std::move(facets) + boxFacets(low, low + random.point(0.3, 6));
    }
    const Tree tree = exactTree(facets);
    for (const int budget : {12, 13, 60, 300}) {
      const Mesh mesh = lightened(tree, budgetOf(budget));
      ASSERT_TRUE(isSound(mesh)) << seed << ' ' << budget;
      EXPECT_LE(mesh.triangles.size(), budget);
      EXPECT_GT(volumeOf(facetsOf(mesh)), 0);
    }
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(Simplify, ClosesGapsAndLeavesTheRestWhereItWas) {
  // Bricks with narrow joints make a wall that is full of tunnels.
  std::vector<Facet> bricks;
  Box::cube({}, 6).forEach([&](Coord at) {
    const Vec3 low = toVec3(at) * 10.0 - 29.6;
    bricks = std::move(bricks) + boxFacets(low, low + 9.2);
  });
  const Pose pose = Pose::random(2);
  const Mesh mesh = lightened(exactTree(pose.placed(bricks)), budgetOf(200));
  ASSERT_TRUE(isSound(mesh));
  EXPECT_EQ(countParts(mesh), 1);
  const auto toCube = [&](const Vec3& point) { return boxDistance(pose.toOwn(point), Vec3(29.6)); };
  EXPECT_LT(errorsOf(mesh, toCube).mean, 0.2);
}

TEST_F(Simplify, DropsACavityUnlessItIsToBePrinted) {
  output("voxshape sphere --radius 20 --with surface | voxmorph hollow --by 5 -o shell.svt");
  const auto partsAs = [&](const std::string& format) {
    return output("mesh shell.svt --triangles 600 --format " + format +
                  " | voxinfo --json | jq .parts");
  };
  EXPECT_EQ(partsAs("obj"), "1");
  EXPECT_EQ(partsAs("stl"), "2");
}

TEST_F(Simplify, AnErrorHoldsForASmallStudOnALargeFace) {
  Pose top;
  top.centre = {3.3, 10, 5.2};
  const Tree tree =
      csg(SetOperation::kUnion, exactTree(Cuboid{{200, 20, 200}}), exactTree(Sphere{1.6}, top));
  api::MeshRequest refit;
  refit.error = 0.5;
  EXPECT_LT(distanceTo(facetsOf(lightened(tree, refit)), top.centre + Vec3(0, 1.6, 0)), 0.5);
}

TEST_F(Simplify, TakesAHybridMesh) {
  ShapeOptions options;
  options.channels = {Channel::kVertex};
  const Mesh mesh =
      lightened(collect(voxelize(Sphere{40}, options)), budgetOf(400), MeshStyle::kHybrid);
  ASSERT_TRUE(isSound(mesh));
  EXPECT_EQ(mesh.triangles.size(), 400);
  EXPECT_LT(errorsOf(mesh, [](const Vec3& point) { return glm::length(point) - 40; }).mean, 0.3);
}

TEST_F(Simplify, IsNearerToSpotThanMeshoptimizer) {
  SKIP_WITHOUT_CORPUS();
  const Mesh spot = readMesh(corpusFile("spot/spot_triangulated.obj"));
  VoxelizeOptions options;
  options.resolution = 256;
  options.channels = {Channel::kSurface};
  const Tree tree = collect(voxelize(spot, options));
  const Mesh mesh = lightened(tree, budgetOf(1000));
  ASSERT_TRUE(isSound(mesh));
  const std::vector<Facet> facets = facetsOf(spot);
  EXPECT_LT(errorsOf(
                mesh, [&](const Vec3& point) { return distanceTo(facets, point); }, 500)
                .mean,
            0.42 * tree.info().grid.size);
}

TEST_F(Simplify, GivesEqualBytesOnAnyThreadsAndInstructions) {
  output("voxelize $DATA/toadstool.obj -r 140 --with surface -o a.svt");
  const std::string make =
      "mesh a.svt --style sharp --triangles 300 --normal-map --texture-size 128 --hulls 3 --format "
      "glb";
  EXPECT_EQ(output(make + " -j 3 | cksum"),
            output("VOXPIPE_SIMD=scalar " + make + " -j 1 | cksum"));
}

}  // namespace
}  // namespace voxpipe::test
