#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe::test {
namespace {

/// Every cell that the facet enters by `slack` is set, and none that it misses by more.
void expectCells(const Facet& facet, const Box& around, double enters, double misses,
                 const std::function<bool(Coord)>& isSet) {
  around.forEach([&](Coord cell) {
    const Vec3 low = toVec3(cell);
    const bool mayBeSet = meetsBox(facet, low - misses, low + 1.0 + misses);
    ASSERT_TRUE(isSet(cell) ? mayBeSet
                            : !mayBeSet || !meetsBox(facet, low + enters, low + 1.0 - enters))
        << testing::PrintToString(cell);
  });
}

void expectSurface(const Facet& facet, double enters, double misses) {
  const Cells cells = cellsOf(voxelize(meshOf({facet}), onUnitGrid(Fill::kSurface)));
  Box box;
  for (const Vec3& corner : facet) box.include(Box::cube(cellAt(corner) - Coord::all(1), 3));
  for (const auto& entry : cells) box.include(entry.first);
  expectCells(facet, box, enters, misses, [&](Coord cell) { return cells.contains(cell); });
}

TEST(Surface, MatchesClippingForAnyTriangle) {
  Random random(1);
  for (int round = 0; round < 150; ++round) {
    const Vec3 centre = toVec3(random.cell(-1, 1) * (round % 2 == 0 ? 64 : 512));
    const double reach = round % 3 == 0 ? 0.7 : 6;
    expectSurface({centre + random.point(-reach, reach), centre + random.point(-reach, reach),
                   centre + random.point(-reach, reach)},
                  1.0 / 128, 1.0 / 128);
  }
}

TEST(Surface, TrianglesOfAboutACellAreAsExact) {
  Random random(7);
  for (int round = 0; round < 1500; ++round) {
    const auto corner = [&] { return toVec3(random.cell(1, 15)) / 8.0 + 63.0 * (round % 2); };
    expectSurface({corner(), corner(), corner()}, 1.0 / 128, 1.0 / 128);
  }
}

TEST(Surface, TouchingIsNotEnteringOnEveryTarget) {
  for (const SimdTarget target : supportedSimdTargets()) {
    setSimdTarget(target);
    Random random(2);
    for (int round = 0; round < 200; ++round) {
      const auto corner = [&] { return toVec3(random.cell(-5, 5)) / (round % 2 + 1.0); };
      Facet facet{corner(), corner(), corner()};
      if (round % 10 == 0) facet[2] = facet[1];
      const Vec3 spread = glm::abs(facet[1] - facet[0]) + glm::abs(facet[2] - facet[0]);
      if (spread.x * spread.y * spread.z > 0) expectSurface(facet, 1e-7, -1e-7);
    }
  }
}

/// The three sizes take 64-bit set-up, 128-bit set-up, and 128 bits throughout.
TEST(Surface, HugeTrianglesAreAsExactAsSmallOnes) {
  Random random(3);
  for (const double size : {900.0, 4000.0, 3e6}) {
    const Vec3 centre = random.point(2, 10);
    const Vec3 a = random.point(-size, size);
    const Vec3 b = random.point(-size, size) / 2.0;
    Facet facet{centre + a, centre - a, centre + b};
    Triangle triangle;
    for (int i = 0; i < 9; ++i) {
      facet[i / 3][i % 3] =
          static_cast<double>(triangle[i / 3][i % 3] = std::llround(facet[i / 3][i % 3] * 256)) /
          256;
    }

    BrickRows rows;
    rasterize(triangle, 0, rows);
    EXPECT_TRUE(rows.test(cellAt(centre)));
    expectCells(facet, Box::cube({}, 20), 1e-6, 1e-6, [&](Coord cell) { return rows.test(cell); });

    std::vector<Crossing> crossings;
    addCrossings(triangle, crossings);
    EXPECT_GT(crossings.size(), 10);
    for (const Crossing& crossing : crossings) {
      const Vec3 past(crossing.x + 0.5, (crossing.row >> 6) + 0.5, (crossing.row & 63) + 0.5);
      ASSERT_TRUE(meetsBox(facet, past - Vec3(1, 1e-6, 1e-6), past + 1e-6));
    }
  }
}

TEST(Surface, ATriangleInAGridPlaneSetsTheCellBehindIt) {
  const Facet facingUp{Vec3(0.2, 0.2, 64), Vec3(0.8, 0.2, 64), Vec3(0.2, 0.8, 64)};
  EXPECT_TRUE(holds(collect(voxelize(meshOf({facingUp}), onUnitGrid())),
                    blockOf(Box::cube({0, 0, 63}, 1))));
  EXPECT_TRUE(holds(collect(voxelize(meshOf(reversed({facingUp})), onUnitGrid())),
                    blockOf(Box::cube({0, 0, 64}, 1))));
  EXPECT_EQ(boundsOf(collect(voxelize(meshOf({facingUp})))), (Box{{}, {127, 127, 0}}));
}

TEST(Surface, GivesTheKnownCounts) {
  const auto surfaceOf = [](const std::vector<Facet>& facets) {
    return countOf(meshOf(facets), onUnitGrid(Fill::kSurface));
  };
  EXPECT_EQ(countOf(meshOf({{Vec3(0.25, 0.25, 0.5), Vec3(3.6, 0.25, 0.5), Vec3(0.25, 3.6, 0.5)}})),
            10);
  EXPECT_EQ(surfaceOf(boxFacets(0.25, 3.75)), 56);
  EXPECT_EQ(surfaceOf(boxFacets(0, 8)), 296);
  EXPECT_EQ(surfaceOf(reversed(boxFacets(0, 8))), 296);
  const std::vector<Facet> sheet = boxFacets({0.25, 0.25, 0.5}, {63.75, 63.75, 1});
  EXPECT_EQ(countOf(meshOf({sheet[0], sheet[1]})), 4096);
}

TEST(Surface, CostFollowsTheVoxelsAndNotTheBounds) {
  const auto speckAt = [](double at) {
    return Facet{Vec3(at + 0.2), Vec3(at + 0.4) + Vec3(0.1, 0, 0), Vec3(at + 0.6)};
  };
  EXPECT_EQ(countOf(meshOf({speckAt(0), speckAt(4095)})), 2);
  EXPECT_EQ(countOf(meshOf({speckAt(-1e9), speckAt(1e9)})), 2);
  const std::uint64_t sliver =
      countOf(meshOf({{Vec3(0.5), Vec3(4095.5), Vec3(4095.5, 4095.4, 4095.5)}}));
  EXPECT_GE(sliver, 4096);
  EXPECT_LE(sliver, 3 * 4096);
}

TEST(Surface, RefusesWhatItCannotDo) {
  VoxelizeOptions options = onUnitGrid();
  const auto expectRefused = [&](const Mesh& mesh, const char* words) {
    EXPECT_TRUE(failsWith([&] { voxelize(mesh, options); }, words));
  };
  expectRefused(meshOf(boxFacets(0, 1e7)), "--max-surface");
  expectRefused(meshOf(boxFacets(3e9, 3e9 + 1)), "coordinate limit");
  expectRefused(Mesh{}, "no faces");
  Mesh broken = meshOf(boxFacets(0, 1));
  broken.triangles[3][1] = 36;
  expectRefused(broken, "out of range");
  options.grid.reset();
  expectRefused(meshOf(boxFacets(1, 1)), "one point");
}

}  // namespace
}  // namespace voxpipe::test
