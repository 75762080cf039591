#include "voxpipe/tree/window.hpp"

#include "support/cells.hpp"

namespace voxpipe::test {
namespace {

TEST(RegionWindow, ShowsAllInReachAndHoldsLittleElse) {
  Tree tree;
  Box{{0, 0, -10}, {2, 2, 10}}.forEach([&](Coord key) { tree.setRegion(key, Region::filled({})); });
  RegionWindow window(streamOf(tree), kAdjacentRegions);
  int visits = 0;
  for (std::optional<Coord> key; (key = window.advance()); ++visits) {
    kAdjacentRegions.regions.forEach([&](Coord offset) {
      ASSERT_EQ(window.tree().region(*key + offset).mask(), tree.region(*key + offset).mask());
    });
    ASSERT_LE(window.tree().regions().size(), 27);
  }
  EXPECT_EQ(visits, 5 * 5 * 23);
}

TEST(RegionWindow, GivesBackTheBricksThatItPackedAndNoLayerOutOfReach) {
  Random random(1);
  Cells cells = randomCells(1, kAllChannels);
  for (int i = 0; i < 3000; ++i) cells[random.cell(-700, 700)] = random.value(kAllChannels);
  const Tree whole = treeOf(cells, kAllChannels);
  Reach reach = kAdjacentBricks;
  reach.looseBytes = 0;
  RegionWindow window(streamOf(treeOf(cells, kAllChannels)), reach);
  std::size_t compared = 0;
  while (const std::optional<Coord> key = window.advance()) {
    Box::cube(*key * 8 - Coord::all(1), 10).forEach([&](Coord at) {
      const BrickRef held = window.tree().brick(at).share();
      const BrickRef wanted = whole.brick(at).share();
      ASSERT_TRUE(wanted ? held && *held == *wanted : !held);
      compared += wanted ? 1 : 0;
    });
    Box::cube(*key * 8 + Coord{0, 0, 9}, 7).forEach([&](Coord at) {
      ASSERT_EQ(window.tree().brick(at).node(), nullptr);
    });
  }
  EXPECT_GT(compared, 3000);
}

}  // namespace
}  // namespace voxpipe::test
