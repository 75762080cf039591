#include "voxpipe/ops/ops.hpp"

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe::test {
namespace {

Tree moved(const Tree& tree, Coord by) { return collect(translate(streamOf(tree), by)); }

Cells moved(const Cells& cells, Coord by) {
  Cells result;
  for (const auto& [cell, value] : cells) result.emplace_hint(result.end(), cell + by, value);
  return result;
}

/// Too large for a map, and so with tiles at every level.
Tree bigBox(const Box& box, Color color = kWhite) {
  ShapeOptions options;
  options.centre = (toVec3(box.min) + toVec3(box.max) + 1.0) / 2.0;
  options.color = color;
  return collect(voxelize(Cuboid{toVec3(box.max - box.min) + 1.0}, options));
}

class RandomTrees : public testing::TestWithParam<unsigned> {
 protected:
  ChannelSet channels =
      std::array{ChannelSet{}, ChannelSet{Channel::kColor}, kAllChannels}[GetParam() % 3];
  Cells cells = randomCells(GetParam(), channels);
  Tree tree = treeOf(cells, channels);
  Random random{GetParam()};
};
INSTANTIATE_TEST_SUITE_P(Seeds, RandomTrees, testing::Range(0U, 3U));

TEST_P(RandomTrees, CsgMatchesMapsAndObeysTheSetLaws) {
  const Cells others = moved(randomCells(GetParam() + 100, channels), random.cell(-4, 4));
  const Tree other = treeOf(others, channels);
  Cells either = cells;
  either.insert(others.begin(), others.end());
  Cells both;
  Cells only;
  for (const auto& entry : cells) (others.contains(entry.first) ? both : only).insert(entry);
  EXPECT_TRUE(holds(csg(kUnion, tree, other), either));
  EXPECT_TRUE(holds(csg(kIntersect, tree, other), both));
  EXPECT_TRUE(holds(csg(kSubtract, tree, other), only));

  EXPECT_TRUE(csg(kSubtract, tree, tree).empty());
  EXPECT_TRUE(csg(kUnion, csg(kIntersect, tree, other), csg(kSubtract, tree, other)) == tree);
  EXPECT_EQ(csg(kUnion, tree, tree).regions(), tree.regions()) << "the very nodes";
  EXPECT_EQ(csg(kIntersect, tree, bigBox(Box::cube(Coord::all(-1024), 2048))).regions(),
            tree.regions());
}

TEST_P(RandomTrees, TranslateMatchesAMap) {
  for (const Coord by : {random.cell(-9, 9), random.cell(-700, 700), random.cell(-9, 9) * 8,
                         random.cell(-9, 9) * 64, Coord{512, -1024, 0}, Coord{0, -1, 1 << 29}}) {
    EXPECT_TRUE(holds(moved(tree, by), moved(cells, by))) << testing::PrintToString(by);
    EXPECT_TRUE(moved(moved(tree, by), -by) == tree);
  }
}

TEST_P(RandomTrees, OrientMatchesAMap) {
  const auto turn = [](const Vec3& v) {
    return Vec3(-v.y, v.z, v.x) + 0.0;
  };  // y90, z90, mirror z.
  Cells expected;
  for (auto [cell, value] : cells) {
    value.setVertex(turn(value.vertex()));
    value.words[Value::kNormalWord] = 0;
    expected[cellAt(turn(toVec3(cell) + 0.5))] = value;
  }
  const Orientation orientation =
      Orientation::rotation(1, 1).then(Orientation::rotation(2, 1)).then(Orientation::mirror(2));
  Cells actual = cellsOf(orient(tree, orientation));
  for (const auto& [cell, value] : cells) {
    Value& turned = actual.at(cellAt(turn(toVec3(cell) + 0.5)));
    ASSERT_LT(glm::distance(turned.normal(), turn(value.normal())), 1e-12);
    turned.words[Value::kNormalWord] = 0;
  }
  EXPECT_TRUE(actual == expected);
  for (int axis = 0; axis < 3; ++axis) {
    EXPECT_TRUE(orient(orient(tree, Orientation::rotation(axis, 1)),
                       Orientation::rotation(axis, 3)) == tree);
  }
}

TEST_P(RandomTrees, ResampleTakesTheVoxelAtEachCentre) {
  for (const Grid& grid : {Grid{2.5, {0.1, 0.2, 0.3}}, Grid{0.75, {-0.4, 7.01, 0.01}}}) {
    Cells expected;
    for (auto entry : cells) {
      entry.second.setVertex(Vec3(0));
      Box::cube(cellAt(grid.toGrid(toVec3(entry.first))), 3).forEach([&](Coord cell) {
        if (cellAt(grid.toWorld(toVec3(cell) + 0.5)) == entry.first) expected[cell] = entry.second;
      });
    }
    EXPECT_TRUE(holds(collect(resample(tree, grid)), expected));
  }
}

TEST_P(RandomTrees, MorphologyMatchesAMap) {
  for (const Neighbours neighbours : {Neighbours::kFaces, Neighbours::kAll}) {
    std::vector<Coord> steps;
    Box::cube(Coord::all(-1), 3).forEach([&](Coord s) {
      if (neighbours == Neighbours::kAll || s.x * s.x + s.y * s.y + s.z * s.z <= 1) {
        steps.push_back(s);
      }
    });
    Cells core = cells;
    for (int round = 0; round < 2; ++round) {
      const Cells before = core;
      std::erase_if(core, [&](const auto& entry) {
        return !std::ranges::all_of(steps,
                                    [&](Coord s) { return before.contains(entry.first + s); });
      });
    }
    Cells shell = cells;
    std::erase_if(shell, [&](const auto& entry) { return core.contains(entry.first); });
    EXPECT_TRUE(holds(erode(tree, 2, neighbours), core));
    EXPECT_TRUE(holds(hollow(tree, 2, neighbours), shell));

    Cells grown = cells;
    for (const Coord step : steps) grown.merge(moved(cells, step));
    const Cells actual = cellsOf(dilate(tree, 1, neighbours));
    ASSERT_EQ(actual.size(), grown.size());
    for (const auto& entry : actual) {
      const auto isSource = [&](Coord s) {
        return cells.contains(entry.first + s) && cells.at(entry.first + s) == entry.second;
      };
      ASSERT_TRUE(cells.contains(entry.first) ? isSource({})
                                              : std::ranges::any_of(steps, isSource));
    }
  }
}

TEST_P(RandomTrees, ExtrudeTakesTheNearestVoxelBehind) {
  const int direction = random.between(0, 5);
  Cells expected = cells;
  for (int length = 1; length <= 11; ++length) {
    expected.merge(moved(cells, stepOf(direction) * length));
  }
  EXPECT_TRUE(holds(extrude(tree, direction, 11), expected));
}

TEST_P(RandomTrees, LodKeepsByCountAndAveragesTheVisible) {
  std::map<Coord, std::array<std::vector<Color>, 2>> families;  // The hidden, and the visible.
  for (const auto& [cell, value] : cells) {
    int covered = 0;
    for (int direction = 0; direction < 6; ++direction) {
      covered += cells.contains(cell + stepOf(direction)) ? 1 : 0;
    }
    families[cell >> 1][covered < 6 ? 1 : 0].push_back(value.color());
  }
  for (const LodOptions::Keep keep : {LodOptions::kAny, LodOptions::kMajority, LodOptions::kAll}) {
    const Tree coarse = collect(lod(streamOf(tree), {keep}));
    Cells parents = cellsOf(coarse);
    EXPECT_TRUE(holds(coarse, parents));
    EXPECT_EQ(coarse.info().grid.size, 2);
    for (const auto& [parent, children] : families) {
      const auto found = parents.extract(parent);
      ASSERT_EQ(!found.empty(), std::ssize(children[0]) + std::ssize(children[1]) >= keep);
      if (found.empty() || (children[1].empty() && keep != LodOptions::kAny)) continue;
      ColorMean mean;
      for (const Color color : children[children[1].empty() ? 0 : 1]) mean.add(color);
      ASSERT_EQ(found.mapped().color(), mean.mean());
    }
    EXPECT_TRUE(parents.empty());
  }
}

TEST(Lod, NeverShowsTheInterior) {
  const Tree ball = collect(voxelize(Sphere{21.3}));
  const Tree core = csg(kIntersect, bigBox(Box::cube(Coord::all(-30), 60), kRed), erode(ball, 1));
  for (const LodOptions::Keep keep : {LodOptions::kAny, LodOptions::kMajority, LodOptions::kAll}) {
    const Tree coarse = collect(lod(lod(streamOf(csg(kUnion, core, ball)), {keep}), {keep}));
    for (const auto& entry : cellsOf(hollow(coarse, 1))) {
      ASSERT_EQ(entry.second.color(), kWhite) << keep;
    }
    EXPECT_EQ(ReadAccessor(coarse).get({})->color(), kRed);
  }
}

TEST(Lod, KeepsAPlateAtAnyHeight) {
  for (const int z : {0, 1, -1}) {
    EXPECT_EQ(countVoxels(collect(lod(streamOf(treeOf(blockOf({{0, 0, z}, {7, 7, z}})))))), 16);
  }
}

TEST(Tiles, GoThroughEveryOperation) {
  const Box box{{-600, -64, 0}, {511, 70, 575}};
  const Tree tree = bigBox(box);
  const Coord by{13, -700, 65};
  EXPECT_TRUE(moved(tree, by) == bigBox({box.min + by, box.max + by}));
  Tree halved = collect(lod(streamOf(tree)));
  halved.setGrid({});
  EXPECT_TRUE(halved == bigBox({box.min >> 1, box.max >> 1}));
  EXPECT_TRUE(erode(tree, 2) == bigBox({box.min + Coord::all(2), box.max - Coord::all(2)}));
  EXPECT_TRUE(dilate(tree, 1, Neighbours::kAll) ==
              bigBox({box.min - Coord::all(1), box.max + Coord::all(1)}));
  EXPECT_TRUE(extrude(tree, 3, 500) == bigBox({box.min, box.max + Coord{0, 500, 0}}));
  EXPECT_EQ(countVoxels(collect(resample(tree, {0.5, Vec3(0)}))), 8 * countVoxels(tree));

  const Tree twoColors = csg(kUnion, bigBox({{-64, -64, 0}, {-1, 63, 127}}, kRed),
                             bigBox({{-128, -64, 0}, {127, 63, 127}}, kBlue));
  const Tree shifted = moved(twoColors, {5, 0, 0});
  EXPECT_EQ(ReadAccessor(shifted).get({4, 9, 9})->color(), kRed);
  EXPECT_EQ(ReadAccessor(shifted).get({5, 9, 9})->color(), kBlue);
  EXPECT_TRUE(moved(shifted, {-5, 0, 0}) == twoColors);
}

TEST(Csg, JoinsChannelsAndMaterialTables) {
  Tree wood({{}, {Channel::kMaterial}, {"", "wood"}});
  Tree iron({{1, {10, 0, 0}}, {Channel::kColor, Channel::kMaterial}, {"", "iron"}});
  Value value = Value::of(kRed);
  value.setMaterial(1);
  Accessor(wood).set({}, value);
  Accessor(iron).set({}, value);
  const Tree both = csg(kUnion, wood, iron);
  EXPECT_EQ(both.info().materials, (std::vector<std::string>{"", "iron", "wood"}));
  Value white;
  white.setMaterial(2);
  EXPECT_TRUE(holds(both, {{{}, white}, {{10, 0, 0}, value}}));
  iron.setGrid({1, {0.5, 0, 0}});
  EXPECT_TRUE(failsWith([&] { csg(kUnion, wood, iron); }, "grids differ"));
}

TEST(Translate, StopsAtTheCoordinateLimit) {
  const Tree lowest = treeOf(blockOf(Box::cube(Coord::all(-kCoordLimit), 1)));
  EXPECT_EQ(boundsOf(moved(lowest, Coord::all(INT32_MAX))).max, Coord::all(kCoordLimit - 1));
  for (const int by : {-1, INT32_MIN}) {
    EXPECT_TRUE(failsWith([&] { moved(lowest, {0, by, 0}); }, "coordinate limit"));
  }
}

TEST(Resample, FollowsTheVoxelsAndNotTheirBounds) {
  const Tree two = treeOf({{{0, 0, 0}, {}}, {{511, 511, 511}, {}}});
  const Grid fine{1.0 / 256, Vec3(0)};
  constexpr double kSurface = 2 * 6 * 256 * 256;
  EXPECT_EQ(countVoxels(collect(resample(two, fine, kSurface))), 2 << 24);
  EXPECT_TRUE(failsWith([&] { resample(two, fine, kSurface - 1); }, "--max-surface"));
  const Tree far = treeOf({{{-500, 1500, 7500}, Value::of(kRed)}, {{1, 1, 1}, {}}});
  EXPECT_TRUE(
      holds(collect(resample(far, {1000, Vec3(0)})), blockOf(Box::cube({-1, 1, 7}, 1), kRed)));
}

TEST(Operations, RefuseAxesThatDoNotExist) {
  EXPECT_TRUE(failsWith([] { Orientation::mirror(3); }, "axis"));
  EXPECT_TRUE(failsWith([] { Orientation::rotation(-1, 1); }, "axis"));
  EXPECT_TRUE(failsWith([] { orient({}, {{0, 0, 1}}); }, "axis"));
  EXPECT_TRUE(failsWith([] { extrude({}, 6, 1); }, "direction"));
}

}  // namespace
}  // namespace voxpipe::test
