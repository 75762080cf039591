#include "support/cells.hpp"
#include "support/meshes.hpp"

namespace voxpipe::test {
namespace {

class Facings : public testing::Test {
 protected:
  std::uint64_t count(const std::vector<Facet>& facets, Facing facing = Facing::kAuto,
                      Fill fill = Fill::kSolid) {
    VoxelizeOptions options = onUnitGrid(fill);
    options.facing = facing;
    warnings.clear();
    options.warn = [&](const std::string& message) { warnings += message; };
    return countOf(meshOf(facets), options);
  }

  const std::vector<Facet> cube = boxFacets(0.25, 19.75);
  const std::vector<Facet> table = boxFacets(4.25, 9.75);
  static constexpr int kWalls = 8000 - 18 * 18 * 18;
  std::string warnings;
};

TEST_F(Facings, AnInwardShellIsARoomOnlyWithFurniture) {
  EXPECT_EQ(count(reversed(cube)), 8000);
  EXPECT_EQ(warnings, "");
  EXPECT_EQ(count(reversed(cube) + table), kWalls + 216);
  EXPECT_NE(warnings.find("--facing"), std::string::npos);
  EXPECT_EQ(count(reversed(cube + table)), 8000);
  EXPECT_EQ(count(reversed(cube) + boxFacets(30.25, 33.75)), 8000 + 64);
  EXPECT_EQ(warnings, "");
}

TEST_F(Facings, WhatOnlyEncirclesAShellIsNoFurniture) {
  const std::vector<Facet> belt = boxFacets({-9.75, 8.25, -9.75}, {29.75, 9.75, 29.75});
  const std::uint64_t expected = count(cube + belt);
  EXPECT_EQ(count(reversed(cube) + belt), expected);
  EXPECT_EQ(warnings, "");
}

TEST_F(Facings, AMinorRoomIsNoWarning) {
  EXPECT_EQ(count(boxFacets(30, 90) + reversed(cube) + table), 216000 + kWalls + 216);
  EXPECT_EQ(warnings, "");
}

TEST_F(Facings, FurnitureMayItselfBeHollowOrInsideOut) {
  const std::vector<Facet> stool = reversed(boxFacets(12.25, 15.75));
  EXPECT_EQ(count(reversed(cube) + table + stool), kWalls + 216 + 64);
  EXPECT_EQ(count(reversed(cube) + table + reversed(boxFacets(5.25, 8.75))), kWalls + 216 - 8);
}

TEST_F(Facings, AFurnishedCavityIsNoGuess) {
  EXPECT_EQ(count(boxFacets(-4.75, 24.75) + reversed(cube) + table), 27000 - 18 * 18 * 18 + 216);
  EXPECT_EQ(warnings, "");
}

TEST_F(Facings, KeepTrustsTheFileAndFlipReversesIt) {
  EXPECT_EQ(count(reversed(cube), Facing::kKeep), kWalls);
  EXPECT_EQ(count(reversed(cube) + table, Facing::kKeep), kWalls + 216);
  EXPECT_EQ(warnings, "");
  EXPECT_EQ(count(reversed(cube) + table, Facing::kFlip), 8000 - 64);
  EXPECT_EQ(count(cube, Facing::kFlip), kWalls);
  EXPECT_EQ(count(cube + reversed(table), Facing::kKeep), 8000 - 64);
  EXPECT_EQ(count(reversed(without(cube, {4})), Facing::kFlip), 8000);
  for (const Facing facing : {Facing::kKeep, Facing::kFlip}) {
    EXPECT_EQ(count(cube + reversed(cube), facing), 8000);
  }
}

TEST_F(Facings, WindingKnowsNoRooms) {
  EXPECT_EQ(count(reversed(cube) + table, Facing::kAuto, Fill::kWinding), 8000 - 64);
  EXPECT_EQ(warnings, "");
}

TEST_F(Facings, AModelOfLoosePiecesThatShowsOnlyBacksIsTurned) {
  Random random(1);
  std::vector<Facet> ball = ballFacets(Vec3(0), 15, 10);
  const std::uint64_t whole = count(ball);
  for (Facet& facet : ball) {
    for (Vec3& corner : facet) corner += random.point(-0.04, 0.04);
  }
  EXPECT_NEAR(static_cast<double>(count(reversed(ball))), static_cast<double>(whole), 60);
}

}  // namespace
}  // namespace voxpipe::test
