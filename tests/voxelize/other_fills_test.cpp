#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

using Facets = std::vector<Facet>;

Tree treeWith(const Facets& facets, Fill fill, int close = 0) {
  VoxelizeOptions options = onUnitGrid(fill);
  options.close = close;
  return collect(voxelize(meshOf(facets), options));
}

/// Moves a cube of `close` + 1 cells everywhere that it can go.
Cells unreachable(const Tree& surface, int close) {
  const Box bounds = boundsOf(surface);
  const Box room{bounds.min - Coord::all(close + 1), bounds.max + Coord::all(close + 1)};
  const auto indexOf = [&](Coord cell) {
    const Coord at = cell - room.min;
    return static_cast<std::size_t>(at.x + room.extent(0) * (at.y + room.extent(1) * at.z));
  };
  std::vector<bool> isClosed(indexOf(room.max) + 1);
  std::vector<bool> isAir = isClosed;
  surface.forEachVoxel([&](Coord cell, const Value& /*value*/) {
    Box{cell - Coord::all(close), cell}.forEach(
        [&](Coord place) { isClosed[indexOf(place)] = true; });
  });
  for (std::vector<Coord> reached{room.min}; !reached.empty();) {
    const Coord place = reached.back();
    reached.pop_back();
    if (!room.contains(place) || isClosed[indexOf(place)]) continue;
    isClosed[indexOf(place)] = true;
    (Box::cube(place, close + 1) & bounds).forEach([&](Coord cell) {
      isAir[indexOf(cell)] = true;
    });
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      reached.push_back(place + stepOf(direction));
    }
  }
  Cells cells;
  bounds.forEach([&](Coord cell) {
    if (!isAir[indexOf(cell)]) cells.emplace_hint(cells.end(), cell, Value{});
  });
  return cells;
}

/// A closed mesh of a hollow cube, whose top has a square hole that leaves `gap` cells free.
Facets pierced(double side, int gap) {
  const double top = side - 0.25;
  const double low = 3.75;
  const double high = 4.25 + gap;
  const auto strip = [&](double x0, double x1, double z0, double z1) {
    return boxFacets({x0, top - 0.5, z0}, {x1, top, z1});
  };
  Facets facets = strip(0.25, low, 0.25, top) + strip(high, top, 0.25, top) +
                  strip(low, high, 0.25, low) + strip(low, high, high, top);
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    Vec3 from(0.25);
    Vec3 to(top);
    (direction % 2 == 0 ? to : from)[direction / 2] = direction % 2 == 0 ? 0.75 : top - 0.5;
    if (stepOf(direction).y != 1) facets = std::move(facets) + boxFacets(from, to);
  }
  return facets;
}

Facets randomBalls(Random& random) {
  Facets facets;
  for (int i = 0; i < 4; ++i) {
    facets = std::move(facets) + ballFacets(random.point(-8, 8), random.real(4, 12), 12);
  }
  return facets;
}

TEST(Outer, IsWhatASlidingCubeCannotCover) {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    Random random(seed);
    const Facets facets = randomBalls(random) + pierced(20, 3);
    const int close = static_cast<int>(seed) - 1;
    EXPECT_TRUE(holds(treeWith(facets, Fill::kOuter, close),
                      unreachable(treeWith(facets, Fill::kSurface), close)))
        << seed;
  }
}

TEST(Outer, FillsAllThatTheDefaultFills) {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    Random random(seed);
    Facets facets = randomBalls(random);
    std::erase_if(facets, [&](const Facet& /*facet*/) { return random.between(0, 11) == 0; });
    const Tree solid = treeWith(facets, Fill::kSolid);
    ASSERT_GT(countVoxels(solid), countVoxels(treeWith(facets, Fill::kSurface)));
    EXPECT_TRUE(csg(kSubtract, solid, treeWith(facets, Fill::kOuter)).empty()) << seed;
  }
}

TEST(Outer, LetsAirThroughOnlyGapsWiderThanItIsTold) {
  for (const auto& [side, gap] : {std::pair(20, 1), {20, 3}, {330, 17}, {330, 64}}) {
    const Facets facets = pierced(side, gap);
    EXPECT_TRUE(treeWith(facets, Fill::kOuter, gap) ==
                treeWith(boxFacets(0.25, side - 0.25), Fill::kSolid))
        << gap;
    EXPECT_TRUE(treeWith(facets, Fill::kOuter, gap - 1) == treeWith(facets, Fill::kSurface)) << gap;
  }
  EXPECT_TRUE(failsWith([] { treeWith(pierced(20, 1), Fill::kOuter, 65); }, "0 to 64"));
}

TEST(Outer, WarnsWhenAirGetsIn) {
  std::string warnings;
  VoxelizeOptions options = onUnitGrid(Fill::kOuter);
  options.warn = [&](const std::string& message) { warnings += message; };
  const Facets open = without(boxFacets(0.25, 39.75), {5});
  EXPECT_EQ(countOf(meshOf(open), options), 64000);
  countOf(meshOf(quadFacets(Vec3(0.5), {40, 0, 0}, {0, 40, 9})), options);
  EXPECT_EQ(warnings, "");
  // Two walls that face away from each other are sheets, and air passes between them.
  countOf(meshOf(without(boxFacets(0.25, 39.75), {0, 1, 4, 5})), options);
  EXPECT_NE(warnings.find("--close"), std::string::npos);
}

TEST(Outer, LeavesNoInnerShellAndDoesNotFatten) {
  const Facets ball = ballFacets({500, 3, -7}, 140, 24);
  const Facets inner =
      reversed(ballFacets({500, 3, -7}, 120, 9)) + boxFacets({480, 0, 0}, {490, 9, 9});
  VoxelizeOptions options = onUnitGrid(Fill::kOuter);
  options.interior = kWhite;
  for (const int close : {0, 2, 9}) {
    options.close = close;
    const Tree tree = collect(voxelize(paintedMesh({{kWhite, ball}, {kRed, inner}}), options));
    const Tree solid = treeWith(ball, Fill::kSolid);
    EXPECT_TRUE(close > 0 || tree == solid);
    EXPECT_EQ(boundsOf(tree), boundsOf(solid));
    EXPECT_LE(countVoxels(tree) - countVoxels(solid), countVoxels(solid) / 10000);
  }
}

TEST(Outer, PassesOverTheSpaceBetweenFarParts) {
  const Facets far =
      boxFacets({5e8, 0, 0}, {5e8 + 10, 10, 10}) + boxFacets({0, 5e8, 0}, {10, 5e8 + 10, 10});
  EXPECT_EQ(countVoxels(treeWith(boxFacets(0, 10) + far, Fill::kOuter, 2)), 3000);
}

TEST(Ground, IsTheSurfaceAndAllBelowItDownToItsLowestLayer) {
  Random random(1);
  Facets facets = quadFacets({-9, 440, 500}, {0, 0, 5}, {5, 0, 0});
  for (int i = 0; i < 6; ++i) {
    const Vec3 near(0, random.real(450, 660), 512);
    facets.push_back(
        {near + random.point(-9, 9), near + random.point(-9, 9), near + random.point(-9, 9)});
  }
  const Tree surface = treeWith(facets, Fill::kSurface);
  Cells expected;
  const int floor = boundsOf(surface).min.y;
  for (const auto& entry : cellsOf(surface)) {
    for (Coord cell = entry.first; cell.y >= floor && expected.try_emplace(cell).second;) --cell.y;
  }
  EXPECT_TRUE(holds(treeWith(facets, Fill::kGround), expected));
  EXPECT_EQ(countVoxels(treeWith(without(boxFacets(-600, 700), {4}), Fill::kGround)),
            1300ULL * 1300 * 1300);
  EXPECT_TRUE(failsWith([] { treeWith(boxFacets(0, 1) + boxFacets(1e8, 1e8 + 1), Fill::kGround); },
                        "limit"));
}

TEST(Thin, HasOneVoxelForEachStepAlongAFacesMainAxis) {
  Random random(1);
  for (int round = 0; round < 12; ++round) {
    const int axis = round % 3;
    // The first six rise at 45 degrees, through the corners of cells or their centres.
    const Vec2 slope =
        round < 6 ? Vec2(1, 0) : Vec2(random.real(-0.9, 0.9), random.real(-0.9, 0.9));
    const auto at = [&](double u, double v) {
      Vec3 point;
      point[axis] = slope.x * u + slope.y * v;
      point[(axis + 1) % 3] = u;
      point[(axis + 2) % 3] = v;
      return point;
    };
    const Facets plane = quadFacets(at(-20, -20) + toVec3(Coord::along(axis)) * (round % 2 * 0.5),
                                    at(40, 0), at(0, 40));
    std::map<Coord, int> counts;
    for (const auto& entry :
         cellsOf(treeWith(round % 4 < 2 ? plane : reversed(plane), Fill::kThin))) {
      ++counts[entry.first - Coord::along(axis, entry.first[axis])];
    }
    EXPECT_EQ(counts.size(), 1600) << round;
    for (const auto& entry : counts) ASSERT_EQ(entry.second, 1) << round;
  }
}

TEST(Thin, LetsNothingThroughAFace) {
  for (const Facets& facets :
       {ballFacets({1.3, 0.2, 60}, 17, 9), tilted(boxFacets(-12, 12), 1), boxFacets(0, 12)}) {
    const Tree thin = treeWith(facets, Fill::kThin);
    const Cells sealed = unreachable(thin, 0);
    for (const auto& entry : cellsOf(treeWith(facets, Fill::kCenters))) {
      ASSERT_TRUE(sealed.contains(entry.first));
    }
    EXPECT_LE(countVoxels(thin), countVoxels(treeWith(facets, Fill::kSurface)));
  }
  EXPECT_EQ(countVoxels(treeWith(boxFacets(0.25, 3.75), Fill::kThin)), 56);
}

}  // namespace
}  // namespace voxpipe::test
