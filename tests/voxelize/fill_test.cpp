#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

std::vector<Facet> c4(const Vec3& by = Vec3(0)) { return boxFacets(by + 0.25, by + 3.75); }
std::uint64_t solidOf(const std::vector<Facet>& facets) { return countOf(meshOf(facets)); }

/// Of random cells off the surface: those that differ from |w| >= 1/2, over those inside by it.
double disagreement(const Mesh& mesh, VoxelizeOptions options, int samples) {
  const Tree solid = collect(voxelize(mesh, options));
  options.fill = Fill::kSurface;
  const Tree surface = collect(voxelize(mesh, options));
  const std::vector<Facet> facets = facetsOf(mesh);
  const Box bounds = boundsOf(solid);
  Random random(1);
  double inside = 0;
  double wrong = 0;
  for (int i = 0; i < samples; ++i) {
    Coord cell;
    for (int axis = 0; axis < 3; ++axis) {
      cell[axis] = random.between(bounds.min[axis], bounds.max[axis]);
    }
    if (ReadAccessor(surface).isSet(cell)) continue;
    const bool isInside =
        std::abs(windingNumber(facets, solid.info().grid.toWorld(toVec3(cell) + 0.5))) >= 0.5;
    inside += isInside ? 1 : 0;
    wrong += isInside != ReadAccessor(solid).isSet(cell) ? 1 : 0;
  }
  EXPECT_GT(inside, samples / 50);
  return wrong / inside;
}

TEST(Fill, CentersMatchTheWindingNumberOnEveryTarget) {
  Random random(2);
  const Vec3 corner(512, 0, 64);
  const auto ball = [&] { return ballFacets(corner + random.point(-3, 3), random.real(3, 7), 7); };
  const std::vector<Facet> facets = ball() + ball() + ball();
  Cells expected;
  Cells unsure;
  Box::cube(cellAt(corner - 11.0), 22).forEach([&](Coord cell) {
    if (distanceTo(facets, toVec3(cell) + 0.5) < 1.0 / 128) unsure[cell];
    if (!unsure.contains(cell) && windingNumber(facets, toVec3(cell) + 0.5) > 0.5) expected[cell];
  });
  for (const SimdTarget target : supportedSimdTargets()) {
    setSimdTarget(target);
    const Tree tree = collect(voxelize(meshOf(facets), onUnitGrid(Fill::kCenters)));
    EXPECT_TRUE(holds(csg(SetOperation::kSubtract, tree, treeOf(unsure)), expected));
  }
}

TEST(Fill, GivesTheKnownCounts) {
  EXPECT_EQ(solidOf(c4()), 64);
  EXPECT_EQ(solidOf(boxFacets(0, 8)), 512);
  EXPECT_EQ(solidOf(boxFacets({0.25, 0.25, 0.1}, {7.75, 7.75, 0.2})), 64);
  EXPECT_EQ(solidOf(c4() + c4({2, 0, 0})), 96);
  EXPECT_EQ(solidOf(boxFacets(0.25, 9.75) + reversed(boxFacets(2.75, 7.25))), 936);
  EXPECT_EQ(solidOf(boxFacets(-600, 700)), 1300ULL * 1300 * 1300);
  EXPECT_EQ(countOf(meshOf(boxFacets(0.5, 8.5)), onUnitGrid(Fill::kCenters)), 512);
  EXPECT_TRUE(holds(collect(voxelize(meshOf(c4(Vec3(-2))), onUnitGrid())),
                    blockOf(Box::cube(Coord::all(-2), 4))));

  VoxelizeOptions options;
  options.resolution = 50;
  EXPECT_EQ(countOf(meshOf(boxFacets(0, 8)), options), 125000);
  EXPECT_EQ(countOf(meshOf(boxFacets(100.1, 500.1)), options), 125000);
  options.grid = Grid{0.1, Vec3(0)};
  EXPECT_EQ(countOf(meshOf(boxFacets(0, 0.7)), options), 343);
  EXPECT_EQ(countOf(meshOf(boxFacets(Vec3(0, 5e6, 0) + 0.025, Vec3(0, 5e6, 0) + 0.375)), options),
            64);
}

TEST(Fill, TurnsWhatFacesTheWrongWay) {
  const std::vector<Facet> cube = boxFacets(0, 8);
  const std::vector<Facet> hollowed = boxFacets(0.25, 9.75) + reversed(boxFacets(2.75, 7.25));
  EXPECT_EQ(solidOf(reversed(cube)), 512);
  const std::vector<Facet> thinWalled = boxFacets(0.25, 9.75) + reversed(boxFacets(0.75, 9.25));
  EXPECT_EQ(solidOf(reversed(thinWalled)), 1000 - 512);
  EXPECT_EQ(countOf(meshOf(reversed(hollowed)), onUnitGrid(Fill::kWinding)), 936);
  EXPECT_EQ(solidOf(cube + reversed(boxFacets({4, 1, 1}, {12, 7, 7}))), 512 + 4 * 36);
  EXPECT_EQ(solidOf(boxFacets(20, 40) + reversed(thinWalled)), 8000 + 1000 - 512);
  EXPECT_EQ(solidOf(hollowed + boxFacets(4.25, 5.75)), 936 + 8);
  const std::vector<Facet> ball = ballFacets(Vec3(8.3), 6, 16);
  EXPECT_EQ(solidOf(cube + reversed({ball.begin() + 1, ball.end()})), solidOf(cube + ball));
  EXPECT_EQ(solidOf(boxFacets(-9, 24) + reversed({ball.begin() + 1, ball.end()})),
            solidOf(boxFacets(-9, 24) + reversed(ball)));
  for (unsigned flips = 1; flips < 4096; flips += 97) {
    std::vector<Facet> facets = cube;
    forEachBit(flips, [&](int i) { std::swap(facets[i][0], facets[i][1]); });
    ASSERT_EQ(solidOf(facets), 512) << flips;
  }
}

TEST(Fill, JudgesEachShellOfACrowdByItsOwnSurroundings) {
  Random random(5);
  std::vector<Facet> crowd;
  std::uint64_t expected = 0;
  Box{{}, {6, 2, 4}}.forEach([&](Coord place) {
    const Vec3 at = toVec3(place) * 11.0;
    const bool isHollow = random.between(0, 1) == 0;
    std::vector<Facet> part = boxFacets(at + 0.05, at + 9.95);
    if (isHollow) part = part + reversed(boxFacets(at + Vec3(0.25, 0.25, 1.25), at + 9.75));
    crowd = std::move(crowd) + (random.between(0, 1) == 0 ? part : reversed(part));
    expected += isHollow ? 1000 - 8 * 8 * 7 : 1000;
  });
  EXPECT_EQ(solidOf(crowd), expected);
}

TEST(Fill, KeepsTheCavityOfAThinConcaveShell) {
  // An L whose arms are 64 long and 8 wide, drawn in by `inset`.
  const auto bent = [](double inset) {
    const double low = inset;
    const double wide = 8 - inset;
    const double end = 64 - inset;
    const std::vector<Vec2> outline{{low, low},   {end, low},  {end, wide},
                                    {wide, wide}, {wide, end}, {low, end}};
    std::vector<Facet> facets;
    for (std::size_t i = 0; i < outline.size(); ++i) {
      const Vec2 a = outline[i];
      const Vec2 b = outline[(i + 1) % outline.size()];
      facets.push_back({Vec3(a, low), Vec3(b, low), Vec3(b, wide)});
      facets.push_back({Vec3(a, low), Vec3(b, wide), Vec3(a, wide)});
      facets.push_back({Vec3(outline[0], wide), Vec3(a, wide), Vec3(b, wide)});
      facets.push_back({Vec3(outline[0], low), Vec3(b, low), Vec3(a, low)});
    }
    return facets;
  };
  const std::vector<Facet> hollow = bent(0.1) + reversed(bent(0.2));
  EXPECT_EQ(countOf(meshOf(bent(0.1)), onUnitGrid(Fill::kCenters)), (64 + 56) * 8 * 8);
  EXPECT_EQ(countOf(meshOf(hollow), onUnitGrid(Fill::kCenters)), 0);
  EXPECT_EQ(countOf(meshOf(reversed(hollow)), onUnitGrid(Fill::kCenters)), 0);
  const std::vector<Facet> touching = boxFacets(0, 8) + reversed(boxFacets({0, 0, 1}, {5, 5, 7}));
  EXPECT_EQ(countOf(meshOf(touching), onUnitGrid(Fill::kCenters)), 512 - 150);
}

TEST(Fill, SeesThroughDuplicateFaces) {
  const std::vector<Facet> cube = boxFacets(0, 8);
  EXPECT_EQ(solidOf(cube + cube), 512);
  for (const int backs : {1, 8, 11}) {
    EXPECT_EQ(solidOf(cube + reversed({cube.begin(), cube.begin() + backs})), 512) << backs;
  }
  EXPECT_EQ(solidOf(cube + reversed(cube) +
                    std::vector<Facet>{{Vec3(0), Vec3(-0.5, -0.2, -0.1), Vec3(-0.2, -0.5, -0.1)}}),
            513);
  EXPECT_EQ(solidOf(cube + reversed(cube)), 512);
  EXPECT_EQ(solidOf(cube + std::vector{cube[4], cube[4], cube[7]}), 512);
  EXPECT_EQ(solidOf(cube + boxFacets({8, 0, 0}, {16, 8, 8}) + boxFacets({0, 8, 8}, {8, 16, 16})),
            3 * 512);
}

TEST(Fill, AHoleLetsNothingOut) {
  for (const double side : {4.0, 150.0}) {
    std::vector<Facet> facets = boxFacets(0.25, side - 0.25);
    facets.resize(10);
    for (const auto& [version, fill] : {std::pair(facets, Fill::kSolid),
                                        {facets, Fill::kWinding},
                                        {reversed(facets), Fill::kWinding}}) {
      const Tree tree = collect(voxelize(meshOf(version), onUnitGrid(fill)));
      EXPECT_EQ(boundsOf(tree), Box::cube({}, static_cast<int>(side)));
      EXPECT_EQ(countVoxels(tree), side * side * side);
    }
  }
}

TEST(Fill, AFlatSheetFillsNothing) {
  Random random(3);
  for (int round = 0; round < 6; ++round) {
    const Vec3 u = round == 0 ? Vec3(5, 0, 0) : random.point(-5, 5);
    const Vec3 v = round == 0 ? Vec3(0, 5, 0) : random.point(-5, 5);
    const auto at = [&](double i, double j) { return Vec3(0.5) + u * i + v * j; };
    std::vector<Facet> facets;
    Box{{}, {11, 11, 0}}.forEach([&](Coord c) {
      facets.push_back({at(c.x, c.y), at(c.x + 1, c.y), at(c.x + 1, c.y + 1)});
      facets.push_back({at(c.x, c.y), at(c.x + 1, c.y + 1), at(c.x, c.y + 1)});
    });
    EXPECT_EQ(solidOf(facets), countOf(meshOf(facets), onUnitGrid(Fill::kSurface)));
    EXPECT_EQ(countOf(meshOf(facets), onUnitGrid(Fill::kCenters)), 0);
  }
}

TEST(Fill, WindingFollowsTheGeneralizedWindingNumber) {
  Random random(4);
  std::vector<Facet> torn = ballFacets({3, -2, 60}, 70, 12);
  std::erase_if(torn,
                [&](const Facet& facet) { return facet[0].x > 40 || random.between(0, 7) == 0; });
  std::vector<Facet> loose = ballFacets(Vec3(0), 25, 8);
  for (Facet& facet : loose) {
    for (Vec3& corner : facet) corner += random.point(-0.3, 0.3);
  }
  std::vector<Facet> tube = boxFacets({0, 0, 0}, {60, 90, 60});
  tube.resize(8);
  for (const auto& facets : {torn, loose, tube}) {
    EXPECT_LT(disagreement(meshOf(facets), onUnitGrid(Fill::kWinding), 8000), 0.005);
  }
  EXPECT_LT(disagreement(meshOf(loose), onUnitGrid(), 8000), 0.005);
}

TEST(Fill, ScansWithHolesFollowItByDefault) {
  SKIP_WITHOUT_CORPUS();
  for (const char* name : {"stanford-bunny.obj", "teapot.obj", "suzanne.obj"}) {
    const Mesh mesh = readMesh(corpusFile("open") / name);
    for (const int resolution : {64, 256}) {
      VoxelizeOptions options;
      options.resolution = resolution;
      EXPECT_LT(disagreement(mesh, options,
                             static_cast<int>(
                                 std::min<std::size_t>(50'000'000 / mesh.triangles.size(), 6000))),
                0.01)
          << name;
    }
  }
}

TEST(Voxelize, GivesEqualBytesOnEveryTargetAndThreadCount) {
  Mesh mesh = readMesh(dataFile("toadstool.obj"));
  mesh.triangles.resize(mesh.triangles.size() - 200);
  mesh.triangleUvs.resize(mesh.triangles.size());
  for (const Fill fill :
       {Fill::kSolid, Fill::kCenters, Fill::kWinding, Fill::kOuter, Fill::kGround, Fill::kThin}) {
    VoxelizeOptions options;
    options.fill = fill;
    options.resolution = fill == Fill::kSolid ? 128 : 72;
    if (fill == Fill::kCenters) options.channels = kAllChannels;
    setThreadCount(1);
    const std::string expected = svtBytesOf(collect(voxelize(mesh, options)));
    setThreadCount(5);
    for (const SimdTarget target : supportedSimdTargets()) {
      setSimdTarget(target);
      EXPECT_TRUE(svtBytesOf(collect(voxelize(mesh, options))) == expected) << nameOf(target);
    }
  }
  setThreadCount(0);
}

class Shards : public testing::TestWithParam<Fill> {};
INSTANTIATE_TEST_SUITE_P(Fills, Shards,
                         testing::Values(Fill::kSolid, Fill::kWinding, Fill::kOuter,
                                         Fill::kGround));

TEST_P(Shards, ShareTheRegionsAndJoinToTheWhole) {
  std::vector<Facet> rod = boxFacets({-1500, 490, -20}, {1500, 530, 20});
  rod.pop_back();
  VoxelizeOptions options = onUnitGrid(GetParam());
  options.interior = kRed;
  const Tree whole = collect(voxelize(meshOf(rod), options));
  for (const int count : {3, 7, 40}) {
    Tree joined(whole.info());
    std::size_t regions = 0;
    for (options.shard = {0, count}; options.shard.index < count; ++options.shard.index) {
      const Tree part = collect(voxelize(meshOf(rod), options));
      EXPECT_LE(part.regions().size(), 2 * whole.regions().size() / count + 2);
      regions += part.regions().size();
      joined = csg(SetOperation::kUnion, joined, part);
    }
    EXPECT_EQ(regions, whole.regions().size());
    EXPECT_TRUE(svtBytesOf(joined) == svtBytesOf(whole));
  }
}

}  // namespace
}  // namespace voxpipe::test
