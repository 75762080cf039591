#include <numbers>

#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/api/detail/resampling.hpp"
#include "voxpipe/ops/offset.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

double volumeOf(const Tree& tree) { return test::volumeOf(facetsOf(sharpMesh(tree))); }

Affine affineOf(const Pose& pose, double scale = 1) {
  return {Matrix(pose.axes[0], pose.axes[1], pose.axes[2]) * scale, pose.centre};
}

/// A cube and a sphere, less three rods.
Tree drilledDie(const Pose& pose) {
  Tree die = csg(kIntersect, exactTree(Cuboid{Vec3(24)}, pose), exactTree(Sphere{16}, pose));
  for (int axis = 0; axis < 3; ++axis) {
    die = csg(kSubtract, die, exactTree(Cylinder{6, 40, axis}, pose));
  }
  return die;
}

double dieDistance(const Vec3& p) {
  return std::max({boxDistance(p, Vec3(12)), glm::length(p) - 16, 6 - std::hypot(p.x, p.y),
                   6 - std::hypot(p.y, p.z), 6 - std::hypot(p.z, p.x)});
}

void expectShape(const Tree& tree, const Distance& distance, double mean = 0.02) {
  const Mesh mesh = sharpMesh(tree);
  ASSERT_TRUE(isSound(mesh));
  EXPECT_EQ(countParts(mesh), 1);
  const Errors errors = errorsOf(mesh, distance);
  EXPECT_LT(errors.mean, mean);
  EXPECT_LT(errors.percentile99, 0.15);
}

TEST(ExactCsg, DrillsADieInAnyPose) {
  for (const Pose& pose : {Pose{}, Pose::random(1), Pose::random(2)}) {
    expectShape(drilledDie(pose),
                [&](const Vec3& point) { return dieDistance(pose.toOwn(point)); });
  }
}

TEST(ExactCsg, KeepsTheSetLaws) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Tree a = exactTree(Pose::random(seed).placed(boxFacets({-9, -6, -4}, {9, 6, 4})));
    const Tree b = exactTree(Torus{7, 3, 0}, Pose::random(seed + 50));
    EXPECT_TRUE(csg(kSubtract, a, a).empty());
    EXPECT_TRUE(csg(kUnion, a, a) == a);
    EXPECT_TRUE(csg(kIntersect, a, a) == a);
    EXPECT_TRUE(csg(kIntersect, a, exactTree(Sphere{40})) == a);
    const double both = volumeOf(csg(kIntersect, a, b));
    EXPECT_NEAR(volumeOf(csg(kIntersect, b, a)), both, 0.1);
    EXPECT_NEAR(volumeOf(csg(kSubtract, a, b)) + both, 18 * 12 * 8, 3);
    EXPECT_NEAR(volumeOf(csg(kUnion, a, b)) + both, 18 * 12 * 8 + volumeOf(b), 3);
  }
}

TEST(ExactCsg, LeavesNoSkinWhereFacesCoincide) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    const Pose pose = seed < 2 ? Pose{.centre = Vec3(seed * 0.5)} : Pose::random(seed);
    const Tree whole = exactTree(Cuboid{{16, 12, 10}}, pose);
    // From a mesh, so that they are rounded otherwise.
    const Tree left = exactTree(pose.placed(boxFacets({-8, -6, -5}, {0, 6, 5})));
    const Tree right = exactTree(Cuboid{{8, 12, 10}}, {pose.axes, pose.toWorld({4, 0, 0})});
    expectShape(csg(kSubtract, whole, left), [&](const Vec3& point) {
      return boxDistance(pose.toOwn(point) - Vec3(4, 0, 0), {4, 6, 5});
    });
    expectShape(csg(kUnion, left, right), [&](const Vec3& point) {
      return boxDistance(pose.toOwn(point), {8, 6, 5});
    });
    EXPECT_TRUE(csg(kIntersect, left, right).empty());
  }
}

TEST(ExactCsg, KeepsAWallThinnerThanACellWithItsColour) {
  const Tree shell = csg(kSubtract, exactTree(ballFacets(Vec3(0), 10, 24)),
                         exactTree(ballFacets(Vec3(0), 9.7, 24)));
  EXPECT_NEAR(volumeOf(shell),
              test::volumeOf(ballFacets(Vec3(0), 10, 24)) * (1 - std::pow(0.97, 3)), 8);
  const Mesh red =
      sharpMesh(csg(kSubtract, exactTree(Sphere{10}, {}, kRed), exactTree(Sphere{9.4})));
  EXPECT_GT(std::ranges::count(red.colors, kRed), std::ssize(red.colors) * 99 / 100);
}

TEST(ExactCsg, TakesAPlainOperand) {
  const Tree plain = collect(voxelize(Sphere{6}));
  EXPECT_NEAR(volumeOf(csg(kSubtract, exactTree(Cuboid{Vec3(16.5)}), plain)),
              std::pow(16.5, 3) - static_cast<double>(countVoxels(plain)), 12);
  EXPECT_FALSE(csg(kSubtract, plain, exactTree(Sphere{3})).info().channels.has(Channel::kSurface));
}

TEST(ExactMoves, WholeCellsAndQuarterTurnsLoseNothing) {
  const Tree tree = exactTree(Cuboid{{9, 5, 70}}, Pose::random(5));
  for (const Coord by : {Coord{3, -70, 509}, Coord{64, 0, 0}, Coord{-512, 0, 512}}) {
    const Tree moved = collect(translate(streamOf(tree), by));
    EXPECT_TRUE(collect(translate(streamOf(moved), -by)) == tree);
    expectShape(
        moved,
        [&](const Vec3& point) {
          return boxDistance(Pose::random(5).toOwn(point - toVec3(by)), {4.5, 2.5, 35});
        },
        0.003);
  }
  const Orientation turn = Orientation::rotation(1, 1).then(Orientation::mirror(1));
  EXPECT_TRUE(orient(orient(orient(orient(tree, turn), turn), turn), turn) == tree);
  Pose turned = Pose::random(5);
  turned = {{turn(turned.axes[0]), turn(turned.axes[1]), turn(turned.axes[2])},
            turn(turned.centre)};
  expectShape(
      orient(tree, turn),
      [&](const Vec3& point) {
        return boxDistance(turned.toOwn(point), {4.5, 2.5, 35});
      },
      0.003);
}

TEST(ExactMoves, AnyTurnAndScaleIsAsExactAsCsg) {
  const Tree die = drilledDie({});
  for (const double scale : {1.0, 0.7, -1.2}) {
    const Pose pose = Pose::random(4);
    expectShape(
        api::resampleThrough(die, affineOf(pose, scale), {}, 1e9),
        [&](const Vec3& point) { return dieDistance(pose.toOwn(point) / scale) * scale; }, 0.025);
  }
}

TEST(ExactMoves, ACoarserLevelKeepsItsEdges) {
  const Pose pose = Pose::random(8);
  const Tree coarse =
      collect(api::halveResolution(streamOf(exactTree(Cuboid{{30, 20, 16}}, pose)), {}));
  EXPECT_EQ(coarse.info().grid.size, 2);
  expectShape(
      coarse,
      [&](const Vec3& point) {
        return boxDistance(pose.toOwn(point), {15, 10, 8}) / 2;
      },
      0.003);
}

/// The cells that air reaches across faces from a corner of the box.
std::set<Coord> airIn(const Cells& cells, const Box& box) {
  std::set<Coord> air{box.min};
  for (std::vector<Coord> pending{box.min}; !pending.empty();) {
    const Coord cell = pending.back();
    pending.pop_back();
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      const Coord next = cell + stepOf(direction);
      if (box.contains(next) && !cells.contains(next) && air.insert(next).second) {
        pending.push_back(next);
      }
    }
  }
  return air;
}

TEST(PlainTurns, LeaveNoHolesInAShell) {
  const Tree shell =
      collect(voxelize(meshOf(ballFacets(Vec3(0), 10, 12)), onUnitGrid(Fill::kThin)));
  for (unsigned seed = 0; seed < 4; ++seed) {
    const double scale = std::array{1.0, 0.5, 1.4, 0.9}[seed];
    const Cells cells =
        cellsOf(api::resampleThrough(shell, affineOf(Pose::random(seed), scale), {}, 1e9));
    const Coord middle = cellAt(Pose::random(seed).centre);
    EXPECT_FALSE(cells.contains(middle));
    EXPECT_FALSE(airIn(cells, Box::cube(Coord::all(-19), 38)).contains(middle)) << seed;
  }
}

TEST(PlainTurns, KeepTheVolumeAndDoNotShowTheInside) {
  Cells cells = blockOf(Box::cube(Coord::all(-12), 24), kRed);
  for (const auto& [cell, value] : blockOf(Box::cube(Coord::all(-11), 22), kBlue)) {
    cells[cell] = value;
  }
  for (const double scale : {1.0, 0.4, 1.7}) {
    const Cells turned =
        cellsOf(api::resampleThrough(treeOf(cells), affineOf(Pose::random(6), scale), {}, 1e9));
    EXPECT_NEAR(static_cast<double>(turned.size()) / std::pow(24 * scale, 3), 1, 0.03);
    EXPECT_EQ(turned.at(cellAt(Pose::random(6).centre)).color(), kBlue);
    for (const auto& [cell, value] : turned) {
      if (!turned.contains(cell + stepOf(3))) {
        ASSERT_EQ(value.color(), kRed) << scale;
      }
    }
  }
}

TEST(ExactMoves, ShowNoInsideInAGapBetweenVoxels) {
  VoxelizeOptions options = onUnitGrid();
  options.channels.add(Channel::kSurface);
  options.color = kRed;
  options.interior = kBlue;
  const Tree slotted = collect(voxelize(
      meshOf(boxFacets({-9, -9, -9}, {9, -0.45, 9}) + boxFacets({-9, 0.45, -9}, {9, 9, 9})),
      options));
  for (const Tree& tree :
       {api::resampleThrough(slotted, affineOf(Pose::random(2)), {}, 1e9),
        collect(api::halveResolution(streamOf(slotted), {})), offset(slotted, 0.2)}) {
    EXPECT_EQ(std::ranges::count(sharpMesh(tree).colors, kBlue), 0);
  }
}

TEST(ExactCsg, AShapeThatHoldsNoCentreStillHasVoxelsToColourIt) {
  for (const Tree& tree : {exactTree(Cuboid{{12, 0.1, 12}}, {}, kRed),
                           exactTree(Cylinder{0.1, 20}, Pose::random(1), kRed)}) {
    const Mesh mesh = sharpMesh(tree);
    ASSERT_FALSE(mesh.colors.empty());
    EXPECT_EQ(std::ranges::count(mesh.colors, kRed), std::ssize(mesh.colors));
  }
}

TEST(Offset, IsRoundOutwardAndSharpInward) {
  const Pose pose = Pose::random(9);
  const Vec3 half(9, 7, 5);
  const Tree box = exactTree(Cuboid{half * 2.0}, pose, kRed);
  for (const double by : {1.5, 0.3, -0.4, -2.25, 12.0}) {
    SCOPED_TRACE(by);
    const Tree moved = offset(box, by);
    expectShape(moved,
                [&](const Vec3& point) { return boxDistance(pose.toOwn(point), half) - by; });
    EXPECT_TRUE(std::ranges::all_of(
        cellsOf(moved), [](const auto& entry) { return entry.second.color() == kRed; }));
  }
  EXPECT_TRUE(offset(box, -5.5).empty());
  EXPECT_TRUE(failsWith([&] { offset(box, 2000); }, "limit"));
}

TEST(Offset, FilletsAConcaveEdgeAndServesPlainTrees) {
  const Tree tee =
      exactTree(boxFacets({-12, -4, -9}, {12, 0, 9}) + boxFacets({-2, -3, -9}, {2, 12, 9}));
  const std::vector<Facet> filleted = facetsOf(sharpMesh(offset(offset(tee, 4), -4)));
  EXPECT_NEAR(distanceTo(filleted, {2, 0, 0}), 4 * (std::numbers::sqrt2 - 1), 0.06);

  const Tree ball = offset(collect(voxelize(Sphere{10})), 3.5);
  EXPECT_FALSE(ball.info().channels.has(Channel::kSurface));
  EXPECT_NEAR(
      static_cast<double>(countVoxels(ball)) / (4 * std::numbers::pi / 3 * std::pow(13.5, 3)), 1,
      0.03);
}

TEST(Offset, TakesTheColourOfTheNearestSurface) {
  const Tree pair = csg(kUnion, exactTree(Sphere{5}, {.centre = {-9, 0, 0}}, kRed),
                        exactTree(Sphere{5}, {.centre = {9, 0, 0}}, kBlue));
  const Mesh mesh = sharpMesh(offset(pair, 6));
  EXPECT_EQ(countParts(mesh), 1);
  for (std::size_t i = 0; i < mesh.colors.size(); ++i) {
    if (std::abs(mesh.positions[i].x) < 1) continue;
    ASSERT_EQ(mesh.colors[i], mesh.positions[i].x < 0 ? kRed : kBlue);
  }
}

}  // namespace
}  // namespace voxpipe::test
