#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe::test {
namespace {

TEST(Sharp, KeepsTheEdgesAndCornersOfABoxInAnyPose) {
  const Vec3 half(6, 5, 4);
  int corners = 0;
  int exactCorners = 0;
  for (unsigned seed = 0; seed < 16; ++seed) {
    const Pose pose = Pose::random(seed);
    const Mesh mesh = sharpMesh(seed % 2 == 0 ? exactTree(Cuboid{half * 2.0}, pose)
                                              : exactTree(pose.placed(boxFacets(-half, half))));
    ASSERT_TRUE(isSound(mesh)) << seed;
    const Errors errors =
        errorsOf(mesh, [&](const Vec3& point) { return boxDistance(pose.toOwn(point), half); });
    EXPECT_LT(errors.mean, 0.003) << seed;
    EXPECT_LT(errors.percentile99, 0.02) << seed;
    const std::vector<Facet> facets = facetsOf(mesh);
    for (int i = 0; i < 8; ++i, ++corners) {
      const Vec3 corner = half * (toVec3(cornerOffset(i)) * 2.0 - 1.0);
      const double miss = distanceTo(facets, pose.toWorld(corner));
      exactCorners += miss < 0.03 ? 1 : 0;
      EXPECT_LT(miss, 0.6) << seed;
      EXPECT_LT(distanceTo(facets, pose.toWorld(corner * Vec3(0.37, 1, 1))), 0.1) << seed;
    }
  }
  EXPECT_GT(exactCorners, corners * 0.85);
}

TEST(Sharp, ABoxOnTheGridIsExactWhetherItsFacesMeetCentresOrSides) {
  for (const Vec3& sides : {Vec3(4, 6, 2), Vec3(3, 5, 7), Vec3(1, 1, 9)}) {
    for (const Tree& tree :
         {exactTree(Cuboid{sides}), exactTree(boxFacets(-sides / 2.0, sides / 2.0))}) {
      const Mesh mesh = sharpMesh(tree);
      ASSERT_TRUE(isSound(mesh));
      EXPECT_LT(
          errorsOf(mesh, [&](const Vec3& point) { return boxDistance(point, sides / 2.0); }).most,
          0.01);
      EXPECT_LT(distanceTo(facetsOf(mesh), sides / 2.0), 0.02);
    }
  }
}

TEST(Sharp, KeepsConcaveEdgesWhereShellsOverlap) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Pose pose = Pose::random(seed);
    const Vec3 plate(9, 2, 7);
    const Vec3 post(3, 8, 3);
    const Mesh mesh =
        sharpMesh(exactTree(pose.placed(boxFacets(-plate, plate) + boxFacets(-post, post))));
    ASSERT_TRUE(isSound(mesh)) << seed;
    EXPECT_EQ(countParts(mesh), 1) << seed;
    const Errors errors = errorsOf(mesh, [&](const Vec3& point) {
      return std::min(boxDistance(pose.toOwn(point), plate), boxDistance(pose.toOwn(point), post));
    });
    EXPECT_LT(errors.percentile99, 0.03) << seed;
    EXPECT_LT(distanceTo(facetsOf(mesh), pose.toWorld({3, 2, 0.4})), 0.1) << seed;
  }
}

TEST(Sharp, FollowsRoundShapes) {
  const Pose pose = Pose::random(3);
  const Mesh ring = sharpMesh(exactTree(Torus{12, 4, 1}, pose));
  ASSERT_TRUE(isSound(ring));
  const Errors errors = errorsOf(ring, [&](const Vec3& point) {
    const Vec3 own = pose.toOwn(point);
    return std::hypot(std::hypot(own.x, own.z) - 12, own.y) - 4;
  });
  EXPECT_LT(errors.mean, 0.02);
  EXPECT_LT(errors.most, 0.1);
}

TEST(Sharp, KeepsSheetsAsThinShells) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    const Pose pose = seed == 0 ? Pose{} : Pose::random(seed);
    const Vec3 half(8, 0.004 * seed * seed, 6);
    const std::vector<Facet> sheet = pose.placed(
        seed < 3 ? quadFacets({-8, 0, -6}, {16, 0, 0}, {0, 0, 12}) : boxFacets(-half, half));
    const Mesh mesh = sharpMesh(exactTree(sheet));
    ASSERT_TRUE(isSound(mesh)) << seed;
    EXPECT_NEAR(areaOf(facetsOf(mesh)) / (2 * 16 * 12), 1, 0.12) << seed;
    EXPECT_LT(errorsOf(mesh, [&](const Vec3& point) { return distanceTo(sheet, point); }).mean,
              0.05)
        << seed;
  }
}

TEST(Sharp, KeepsWiresInOnePiece) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Pose pose = seed < 2 ? Pose{} : Pose::random(seed);
    const double radius = 0.02 + 0.015 * seed;
    const Vec3 half(14, radius, radius);
    const Mesh mesh = sharpMesh(seed % 4 == 1 ? exactTree(Cylinder{radius, 28, 0}, pose)
                                              : exactTree(pose.placed(boxFacets(-half, half))));
    ASSERT_TRUE(isSound(mesh)) << seed;
    EXPECT_EQ(countParts(mesh), 1) << seed;
    EXPECT_LT(
        errorsOf(mesh, [&](const Vec3& point) { return boxDistance(pose.toOwn(point), half); })
            .most,
        1.1)
        << seed;
    for (int x = -13; x <= 13; x += 2) {
      EXPECT_LT(distanceTo(facetsOf(mesh), pose.toWorld({x, 0, 0})), 1.1) << seed;
    }
  }
}

TEST(Sharp, GivesAPlainTreeASmoothSurfaceOfItsVolume) {
  for (const Shape& shape :
       {Shape(Sphere{14.3}), Shape(Torus{12, 3, 0}), Shape(Cuboid{{20, 1, 16}})}) {
    const Tree tree = collect(voxelize(shape));
    const Mesh mesh = sharpMesh(tree);
    ASSERT_TRUE(isSound(mesh));
    EXPECT_NEAR(volumeOf(facetsOf(mesh)) / static_cast<double>(countVoxels(tree)), 1,
                shape.index() == 0 ? 0.005 : 0.05);
  }
  const Mesh ball = sharpMesh(collect(voxelize(Sphere{14.3})));
  EXPECT_LT(errorsOf(ball, [](const Vec3& point) { return glm::length(point) - 14.3; }).mean, 0.08);
}

/// Any data that a file can hold, however little sense it makes.
Tree noiseTree(unsigned seed, const Grid& grid) {
  Random random(seed);
  Tree tree({grid, {Channel::kSurface}});
  const int density = random.between(1, 6);
  const SurfaceRef surface = makeSurface({}, Mask::of({{}, {}}), [&](int /*slot*/) {
    Cells inside;
    EdgePoints points;
    Box::cube({}, 5).forEach([&](Coord sample) {
      if (random.between(0, 2) == 0) inside[sample] = {};
      for (int axis = 0; axis < 3; ++axis) {
        std::set<int> steps;
        for (int i = random.between(density - 6, kMaxPointsOnEdge); i > 0; --i) {
          const int step =
              seed % 2 == 0 ? random.between(1, 1023) : random.between(1020, 1027) % 1023 + 1;
          steps.insert(step);
        }
        for (const int step : steps) {
          points.emplace_back(sample, axis, step, packNormal(random.point(-1, 1)));
        }
      }
    });
    return BrickSurface{treeOf(inside, {}).brick({}).share(), share(points)};
  });
  tree.setRegion({}, withSurface({}, surface));
  return tree;
}

TEST(Sharp, IsSoundForAnyInput) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Grid grid =
        seed % 3 == 0 ? Grid{} : Grid{0.01, Vec3(seed % 3 == 1 ? 41.3 : -170.7, 0.2, 9)};
    ASSERT_TRUE(isSound(sharpMesh(noiseTree(seed, grid)))) << seed;
  }
  for (unsigned seed = 0; seed < 6; ++seed) {
    Random random(seed);
    std::vector<Facet> soup(40);
    Cells cells;
    for (Facet& facet : soup) {
      facet = {random.point(-4, 4), random.point(-4, 4), random.point(-4, 4)};
    }
    for (int i = 0; i < 300; ++i) cells[random.cell(-4, 4)] = {};
    ASSERT_TRUE(isSound(sharpMesh(exactTree(soup, static_cast<Fill>(seed + (seed >= 2 ? 1 : 0))))))
        << seed;
    ASSERT_TRUE(isSound(sharpMesh(treeOf(cells)))) << seed;
  }
}

TEST(Sharp, TakesTheColoursOfTheVoxels) {
  const Tree tree = csg(SetOperation::kUnion, exactTree(Sphere{5}, {.centre = {-9, 0, 0}}, kRed),
                        exactTree(Sphere{5}, {.centre = {9, 0, 0}}, kBlue));
  const Mesh mesh = sharpMesh(tree);
  ASSERT_EQ(mesh.colors.size(), mesh.positions.size());
  for (std::size_t i = 0; i < mesh.colors.size(); ++i) {
    ASSERT_EQ(mesh.colors[i], mesh.positions[i].x < 0 ? kRed : kBlue);
  }
}

TEST(Sharp, IsNearerToSpotThanTheRemesherOfMeshoptimizer) {
  SKIP_WITHOUT_CORPUS();
  const Mesh spot = readMesh(corpusFile("spot/spot_triangulated.obj"));
  VoxelizeOptions options;
  options.resolution = 64;
  options.channels = {Channel::kSurface};
  const Tree tree = collect(voxelize(spot, options));
  const Mesh mesh = sharpMesh(tree);
  ASSERT_TRUE(isSound(mesh));
  for (const auto& [from, to] : {std::pair(&mesh, &spot), std::pair(&spot, &mesh)}) {
    const std::vector<Facet> facets = facetsOf(*to);
    const Errors errors = errorsOf(
        *from, [&](const Vec3& point) { return distanceTo(facets, point) / tree.info().grid.size; },
        400);
    EXPECT_LT(errors.mean, 0.015);
    EXPECT_LT(errors.percentile99, 0.15);
  }
}

}  // namespace
}  // namespace voxpipe::test
