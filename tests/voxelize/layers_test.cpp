#include "support/cells.hpp"
#include "support/meshes.hpp"

namespace voxpipe::test {
namespace {

using Facets = std::vector<Facet>;

constexpr Color kGrey{128, 128, 128};

/// The first voxel on each line along an axis, from either end.
Cells outsideOf(const Cells& cells) {
  Cells outside;
  for (int axis = 0; axis < 3; ++axis) {
    std::map<Coord, std::pair<Coord, Coord>> ends;
    for (const auto& [cell, value] : cells) {
      ends.try_emplace(cell - Coord::along(axis, cell[axis]), cell, cell).first->second.second =
          cell;
    }
    for (const auto& [line, pair] : ends) {
      for (const Coord cell : {pair.first, pair.second}) outside[cell] = cells.at(cell);
    }
  }
  return outside;
}

std::ptrdiff_t countIn(const Cells& cells, Color color) {
  return std::ranges::count(cells, color, [](const auto& entry) { return entry.second.color(); });
}

class Layers : public testing::TestWithParam<std::tuple<Filter, Fill>> {
 protected:
  Cells voxels(const std::vector<std::pair<Color, Facets>>& parts,
               ChannelSet channels = {Channel::kColor}) const {
    VoxelizeOptions options = onUnitGrid(std::get<Fill>(GetParam()));
    options.filter = std::get<Filter>(GetParam());
    options.channels = channels;
    options.normals = Normals::kFlat;
    return cellsOf(voxelize(paintedMesh(parts), options));
  }

  void expectRedOutside(const std::vector<std::pair<Color, Facets>>& parts) const {
    const Cells outside = outsideOf(voxels(parts));
    EXPECT_GT(outside.size(), 100);
    EXPECT_EQ(countIn(outside, kRed), outside.size());
  }
};

INSTANTIATE_TEST_SUITE_P(FiltersAndFills, Layers,
                         testing::Combine(testing::Values(Filter::kNearest, Filter::kAverage),
                                          testing::Values(Fill::kSolid, Fill::kSurface)));

TEST_P(Layers, ALiningDoesNotShow) {
  const Facets wall = boxFacets(0.1, 11.9);
  const Facets lining = reversed(boxFacets(0.4, 11.6));
  expectRedOutside({{kGrey, lining}, {kRed, wall}});
  expectRedOutside({{kGrey, tilted(lining, 1)}, {kRed, tilted(wall, 1)}});
  expectRedOutside({{kGrey, reversed(lining)}, {kRed, reversed(wall)}});

  // Nor where air gets in.
  const Cells cup = voxels({{kGrey, without(lining, {5})}, {kRed, without(wall, {5})}});
  EXPECT_EQ(countIn(cup, kRed), cup.size());
}

TEST_P(Layers, NorAFloorThatEndsInsideAWall) {
  expectRedOutside({{kGrey, quadFacets({0.2, 5.5, 0.2}, {0, 0, 11.6}, {11.6, 0, 0})},
                    {kRed, boxFacets(0.1, 11.9)}});
}

TEST_P(Layers, ClothesCoverTheBody) {
  expectRedOutside({{kGrey, ballFacets(Vec3(0.3), 9, 16)}, {kRed, ballFacets(Vec3(0.3), 9.4, 13)}});
}

TEST_P(Layers, ADecalShowsJustWhereItIs) {
  for (const double gap : {0.2, 0.01, 0.0005}) {
    const Facets decal = quadFacets({4, 4, 3.7 + gap}, {8, 0, 0}, {0, 8, 0});
    const Cells cells = voxels({{kGrey, boxFacets(Vec3(0), {16, 16, 3.7})}, {kRed, decal}});
    EXPECT_EQ(countIn(cells, kRed), 64) << gap;
  }
}

TEST_P(Layers, ADecalShowsOnAWallWithTwoOpenSides) {
  const Facets decal = quadFacets({1, 1, 0.95}, {14, 0, 0}, {0, 14, 0});
  EXPECT_EQ(countIn(voxels({{kGrey, boxFacets({0, 0, 0.1}, {16, 16, 0.4})}, {kRed, decal}}), kRed),
            14 * 14);
}

TEST_P(Layers, OfTwinsTheOneThatFacesTheAirShows) {
  const Facets ball = ballFacets(Vec3(0.3), 9, 12);
  expectRedOutside({{kRed, ball}, {kGrey, reversed(ball)}});
  expectRedOutside({{kGrey, reversed(ball)}, {kRed, ball}});

  const Facets box = boxFacets(0.25, 11.75);
  Facets splitOtherwise;
  for (std::size_t i = 0; i < box.size(); i += 2) {
    splitOtherwise = std::move(splitOtherwise) +
                     quadFacets(box[i][1], box[i][0] - box[i][1], box[i][2] - box[i][1]);
  }
  expectRedOutside({{kGrey, splitOtherwise}, {kRed, box}});
  const Cells cup = voxels({{kGrey, reversed(without(box, {5}))}, {kRed, without(box, {5})}});
  EXPECT_EQ(countIn(cup, kRed), cup.size());
}

TEST_P(Layers, OfCoincidentFacesThatAreAlikeTheFirstShows) {
  const Facets sheet = tilted(quadFacets(Vec3(0), {20, 0, 0}, {0, 20, 0}), 3);
  expectRedOutside({{kRed, sheet}, {kGrey, reversed(sheet)}});
  expectRedOutside({{kRed, reversed(sheet)}, {kGrey, sheet}});
  expectRedOutside(
      {{kRed, sheet}, {kGrey, tilted(quadFacets({3, 4, 0}, {9, 2, 0}, {1, 11, 0}), 3)}});
}

TEST_P(Layers, EveryChannelComesFromTheVisibleSurface) {
  const Cells cells =
      voxels({{kGrey, reversed(boxFacets(0.4, 11.6))}, {kRed, boxFacets(0.1, 11.9)}}, kAllChannels);
  const Value value = cells.at({0, 5, 6});
  EXPECT_EQ(value.color(), kRed);
  EXPECT_EQ(value.normal(), Vec3(-1, 0, 0));
  EXPECT_NEAR(value.vertex().x, -0.4, 0.005);
  EXPECT_EQ(value.material(), 2) << "after the empty name and 808080";
}

TEST(OneSurface, KeepsTheNearestPointEvenWhereItIsThin) {
  const Facets blade = tilted(boxFacets({0, 0, 0}, {14, 9, 0.4}), 2);
  std::vector<std::pair<Color, Facets>> parts(12);
  for (std::uint8_t i = 0; i < 12; ++i) parts[i] = {{i, 0, 0}, {blade[i]}};
  for (const auto& [cell, value] : cellsOf(voxelize(paintedMesh(parts), onUnitGrid()))) {
    const Vec3 centre = toVec3(cell) + 0.5;
    ASSERT_NEAR(distanceTo({blade[value.color().r]}, centre), distanceTo(blade, centre), 0.01);
  }
}

}  // namespace
}  // namespace voxpipe::test
