#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

constexpr std::array kFills{Fill::kSolid, Fill::kSurface, Fill::kCenters, Fill::kWinding,
                            Fill::kOuter, Fill::kGround,  Fill::kThin};

TEST(SurfaceChannel, LeavesTheVoxelsAsTheyAreAndFollowsTheMeshWithEveryFill) {
  const std::vector<Facet> ball = ballFacets({1.3, 0.2, -0.7}, 9, 12);
  for (const Fill fill : kFills) {
    const Tree tree = exactTree(ball, fill);
    EXPECT_EQ(cellsOf(tree), cellsOf(voxelize(meshOf(ball), onUnitGrid(fill))));
    const Mesh mesh = sharpMesh(tree);
    ASSERT_TRUE(isSound(mesh));
    const Errors errors = errorsOf(
        mesh,
        [&](const Vec3& point) {
          return fill == Fill::kGround && point.y < 3 ? 0 : distanceTo(ball, point);
        },
        500);
    EXPECT_LT(errors.mean, hasInside(fill) ? 0.01 : 0.04) << static_cast<int>(fill);
    if (fill == Fill::kGround) continue;
    EXPECT_NEAR(volumeOf(facetsOf(mesh)), hasInside(fill) ? volumeOf(ball) : areaOf(ball) / 16, 10);
  }
}

TEST(SurfaceChannel, CapsHolesFlatAndKeepsCavities) {
  const Pose pose = Pose::random(1);
  const Mesh capped = sharpMesh(exactTree(pose.placed(without(boxFacets(-6, 6), {4}))));
  ASSERT_TRUE(isSound(capped));
  EXPECT_NEAR(volumeOf(facetsOf(capped)), 12 * 12 * 12, 2);

  const std::vector<Facet> hollow = pose.placed(boxFacets(-7, 7) + reversed(boxFacets(-4, 4)));
  EXPECT_NEAR(volumeOf(facetsOf(sharpMesh(exactTree(hollow)))), 14 * 14 * 14 - 8 * 8 * 8, 2);
  const Mesh outer = sharpMesh(exactTree(hollow, Fill::kOuter));
  EXPECT_NEAR(volumeOf(facetsOf(outer)), 14 * 14 * 14, 2);
  EXPECT_EQ(countParts(outer), 1);
}

TEST(SurfaceChannel, LeavesNoWallBetweenBoxesThatTouch) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Mesh mesh = sharpMesh(exactTree(Pose::random(seed).placed(
        boxFacets({-8, -4, -4}, {0, 4, 4}) + boxFacets({0, -3, -3}, {8, 3, 3}))));
    EXPECT_LT(areaOf(facetsOf(mesh)), 6 * 64 + 4 * 48 + 3) << seed;
  }
}

TEST(SurfaceChannel, LeavesAGrateOpen) {
  SKIP_WITHOUT_CORPUS();
  VoxelizeOptions options;
  options.resolution = 64;
  options.channels = {Channel::kSurface};
  const Mesh grate = readMesh(corpusFile("kit/floor_tile_grate_open.obj"));
  const Tree tree = collect(voxelize(grate, options));
  const std::vector<Facet> facets = facetsOf(grate);
  EXPECT_LT(errorsOf(
                sharpMesh(tree), [&](const Vec3& point) { return distanceTo(facets, point); }, 500)
                .mean,
            0.25 * tree.info().grid.size);
}

TEST(SurfaceChannel, OfTheGroundIsAllBelowTheFaces) {
  const std::vector<Facet> ramp = quadFacets({0.3, 0.6, 0.2}, {0, 2.4, 16}, {16, 2.8, 0});
  for (const std::vector<Facet>& facets : {ramp, reversed(ramp)}) {
    const Mesh wedge = sharpMesh(exactTree(facets, Fill::kGround));
    ASSERT_TRUE(isSound(wedge));
    EXPECT_NEAR(volumeOf(facetsOf(wedge)), 16 * 16 * 3.2, 0.5);
    // A saw-toothed rim would add to this.
    EXPECT_NEAR(areaOf(facetsOf(wedge)), areaOf(ramp) + 16 * 16 + 4 * 16 * 3.2, 1);
  }
  const std::vector<Facet> table =
      boxFacets({0, 0, 0}, {2, 5, 2}) + boxFacets({-3, 5, -3}, {6.3, 6.2, 6.3});
  EXPECT_NEAR(volumeOf(facetsOf(sharpMesh(exactTree(table, Fill::kGround)))), 9.3 * 9.3 * 6.2, 0.5);
}

TEST(SurfaceChannel, OfTheOuterFillCapsHolesToo) {
  const std::vector<Facet> open = Pose::random(1).placed(without(boxFacets(-6, 6), {4}));
  EXPECT_NEAR(volumeOf(facetsOf(sharpMesh(exactTree(open, Fill::kOuter)))), 12 * 12 * 12, 4);
}

TEST(SurfaceChannel, HasNoTunnelsUnderAPlug) {
  for (unsigned seed = 0; seed < 3; ++seed) {
    VoxelizeOptions options = onUnitGrid(Fill::kOuter);
    options.close = 6;
    options.channels = {Channel::kSurface};
    const std::vector<Facet> cup = without(boxFacets({0, 0, 0}, {5, 30, 5}), {5});
    const Mesh mesh = sharpMesh(collect(voxelize(meshOf(tilted(cup, seed)), options)));
    EXPECT_EQ(2 * mesh.positions.size() - mesh.triangles.size(), 4) << seed;
  }
}

TEST(SurfaceChannel, IsCutFlatByBounds) {
  VoxelizeOptions options = onUnitGrid();
  options.channels = {Channel::kSurface};
  options.bounds = WorldBox{{0, -20, -20}, {20, 20, 3}};
  const Mesh mesh = sharpMesh(collect(voxelize(meshOf(boxFacets(-7.3, 7.3)), options)));
  ASSERT_TRUE(isSound(mesh));
  EXPECT_NEAR(volumeOf(facetsOf(mesh)), 7.3 * 14.6 * 10.3, 1);
}

TEST(SurfaceChannel, IsReadAsItWasWrittenAndCountsInTheDigest) {
  const Tree tree = exactTree(Torus{9, 3, 2}, Pose::random(2));
  const std::string bytes = svtBytesOf(tree);
  EXPECT_EQ(bytes[8], 2);
  EXPECT_TRUE(collect(readTree(ByteSource::fromMemory(bytes))) == tree);

  const Tree box = exactTree(Cuboid{Vec3(4)});
  const Tree wider = exactTree(Cuboid{Vec3(4.1)});
  ASSERT_EQ(cellsOf(box), cellsOf(wider));
  EXPECT_FALSE(box == wider);
  EXPECT_NE(summarize(streamOf(box)).digest, summarize(streamOf(wider)).digest);
  const std::string small = svtBytesOf(box);
  for (std::size_t length = 1; length < small.size(); length += 3) {
    EXPECT_THROW(collect(readTree(ByteSource::fromMemory(small.substr(0, length)))), Error)
        << length;
  }
}

using SurfacePrograms = Scratch;

TEST_F(SurfacePrograms, GiveEqualBytesInShardsAndOnAnyThreadsAndInstructions) {
  for (const std::string fill : {"solid", "outer", "ground"}) {
    const std::string make = "voxelize $DATA/toadstool.obj -s 0.03 --with surface --fill " + fill;
    EXPECT_EQ(output("bake() { " + make +
                     " \"$@\"; }; bake -o whole.svt;"
                     "for i in 1 2 3; do bake -q --shard $i/3 -o $i.svt; done;"
                     "csg union 2.svt 3.svt 1.svt | cmp - whole.svt && echo same"),
              "same")
        << fill;
  }
  const std::string chain =
      "voxelize $DATA/toadstool.obj -r 70 --with surface -j $J | translate --rotate x20 -j $J | "
      "voxmorph offset "
      "--by 0.7 -j $J -o $J.svt; voxdistance $J.svt -j $J -o $J.npy; mesh $J.svt --style sharp -j "
      "$J -o $J.stl;";
  EXPECT_EQ(output("J=3;" + chain + "export VOXPIPE_SIMD=scalar; J=1;" + chain +
                   "cmp 1.npy 3.npy && cmp 1.stl 3.stl && mesh 1.svt --style sharp --format stl | "
                   "cmp - 1.stl && echo same"),
            "same");
}

TEST_F(SurfacePrograms, OtherProgramsSeeOnlyTheVoxels) {
  output(
      "voxshape box --size 8,6,4 --center 4,3,2 -o plain.svt; voxshape box --size 8,6,4 --center "
      "4,3,2 --with surface -o exact.svt");
  for (const std::string use :
       {"mesh", "mesh --style hybrid", "mesh --style octree-faces",
        "mesh --watertight --format glb", "voxrender", "voxconvert -q --to vox",
        "voxconvert -q --to txt", "voxmorph -q dilate"}) {
    EXPECT_EQ(output(use + " < exact.svt | cksum"), output(use + " < plain.svt | cksum")) << use;
  }
  EXPECT_NE(output("voxinfo exact.svt").find("color,surface"), std::string::npos);
  expectFailure("voxconvert exact.svt --strict -o a.vox", 1, "surface");
  expectFailure("voxmorph erode exact.svt --strict -o a.svt", 1, "offset keeps it");
  EXPECT_NE(output("voxshape image $DATA/toadstool.png --with surface | voxinfo").find("surface"),
            std::string::npos);
}

}  // namespace
}  // namespace voxpipe::test
