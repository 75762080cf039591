#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "support/sight.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

using Facets = std::vector<Facet>;

/// The cells that the default fill adds to the surface.
Cells fillOf(const Facets& facets) {
  Cells fill = cellsOf(voxelize(meshOf(facets), onUnitGrid()));
  for (const auto& entry : cellsOf(voxelize(meshOf(facets), onUnitGrid(Fill::kSurface)))) {
    fill.erase(entry.first);
  }
  return fill;
}

/// Of the cells off the surface: those where fill and sight differ, over those inside by either.
double disagreementWithSight(const Facets& facets) {
  const Tree surface = collect(voxelize(meshOf(facets), onUnitGrid(Fill::kSurface)));
  const Cells fill = fillOf(facets);
  double inside = 0;
  double wrong = 0;
  boundsOf(surface).forEach([&](Coord cell) {
    if (ReadAccessor(surface).isSet(cell) || (cell.x + 2 * cell.y + 3 * cell.z) % 7 != 0) return;
    const bool isInside = isInsideBySight(facets, toVec3(cell) + 0.5);
    inside += isInside || fill.contains(cell) ? 1 : 0;
    wrong += isInside != fill.contains(cell) ? 1 : 0;
  });
  EXPECT_GT(inside, 20);
  return wrong / inside;
}

/// Of the lines along the axes that first meet a front face: those whose first voxel is fill.
double buriedShare(const Mesh& mesh, int resolution) {
  VoxelizeOptions options;
  options.resolution = resolution;
  const Tree solid = collect(voxelize(mesh, options));
  options.fill = Fill::kSurface;
  const Cells surface = cellsOf(voxelize(mesh, options));
  const Facets facets = facetsOf(mesh);
  double seen = 0;
  double buried = 0;
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    Box side = boundsOf(solid);
    const int axis = direction / 2;
    side.min[axis] = side.max[axis] = direction % 2 == 0 ? resolution : -1;
    side.forEach([&](Coord cell) {
      const Vec3 from = solid.info().grid.toWorld(toVec3(cell) + 0.5);
      if (seesBack(facets, from, toVec3(stepOf(direction))) != false) return;
      for (int i = 0; i <= resolution && !ReadAccessor(solid).isSet(cell); ++i) {
        cell = cell + stepOf(direction);
      }
      ++seen;
      buried += surface.contains(cell) ? 0 : 1;
    });
  }
  return buried / seen;
}

Facets bottomless(const Vec3& low, const Vec3& high) { return without(boxFacets(low, high), {4}); }

/// Each side of a cube as a panel of its own, grown by `growth` on every edge.
Facets panels(double side, double growth) {
  Facets facets = boxFacets(0.25, side - 0.25);
  for (std::size_t i = 0; i < facets.size(); ++i) {
    for (Vec3& corner : facets[i]) {
      for (int axis = 0; axis < 3; ++axis) {
        if (axis != std::array{2, 0, 1}[i / 4]) {
          corner[axis] += corner[axis] > side / 2 ? growth : -growth;
        }
      }
    }
  }
  return facets;
}

bool holdsAll(const Cells& cells, const Box& box) {
  return std::ranges::all_of(blockOf(box),
                             [&](const auto& entry) { return cells.contains(entry.first); });
}

TEST(OpenFill, LeavesTheAirOfARoomAndFillsItsFurniture) {
  const Facets crate = boxFacets({4.25, 0.25, 4.25}, {12.75, 9.75, 12.75});
  const Facets box = reversed(boxFacets(Vec3(0.25), {31.75, 23.75, 31.75}));
  for (const Facets& room : {box, without(box, {1}), without(box, {5}), without(box, {1, 3, 5})}) {
    EXPECT_EQ(fillOf(room + crate), fillOf(crate));
    EXPECT_EQ(fillOf(room + without(crate, {4})), fillOf(crate));
    EXPECT_LT(disagreementWithSight(room + crate), 0.01);
    EXPECT_LT(buriedShare(meshOf(room + crate), 32), 0.01);
  }
  EXPECT_TRUE(fillOf(without(box, {1})).empty());
}

TEST(OpenFill, PutsNothingAboveTheGround) {
  const auto height = [](double x, double z) { return 9 + 0.02 * x * x + 3 * std::sin(z / 4); };
  const auto at = [&](double x, double z) { return Vec3(x, height(x, z), z); };
  Facets valley;
  Box{{-10, 0, -10}, {9, 0, 9}}.forEach([&](Coord c) {
    const double x = 2 * c.x;
    const double z = 2 * c.z;
    valley.push_back({at(x, z), at(x, z + 2), at(x + 2, z + 2)});
    valley.push_back({at(x, z), at(x + 2, z + 2), at(x + 2, z)});
  });
  const Facets hut = bottomless({-3.75, 5, -3.75}, {3.75, 19.75, 3.75});
  const Cells fill = fillOf(valley + hut);
  EXPECT_TRUE(holdsAll(fill, {{-3, 13, -3}, {2, 18, 2}}));
  const Cells ofHut = fillOf(hut);
  for (const auto& [cell, value] : fill) {
    ASSERT_TRUE(ofHut.contains(cell) || cell.y < height(cell.x + 0.5, cell.z + 0.5));
  }
}

TEST(OpenFill, MakesPropsWithoutAnUndersideSolid) {
  Facets open = bottomless({0.25, 0.25, 0.25}, {39.75, 2.75, 39.75});
  Facets closed = boxFacets({0.25, 0.25, 0.25}, {39.75, 2.75, 39.75});
  for (const Vec3& low :
       {Vec3(9.25, 2.25, 12.25), Vec3(18.25, 2.25, 13.25), Vec3(13.25, 2.25, 21.25)}) {
    open = std::move(open) + bottomless(low, low + 6.5);
    closed = std::move(closed) + boxFacets(low, low + 6.5);
  }
  const Cells solid = cellsOf(voxelize(meshOf(open), onUnitGrid()));
  EXPECT_EQ(solid, cellsOf(voxelize(meshOf(closed), onUnitGrid())));
  EXPECT_LT(disagreementWithSight(without(boxFacets(0.25, 19.75), {4})), 0.05);
  EXPECT_LT(buriedShare(meshOf(open), 40), 0.01);
}

TEST(OpenFill, KeepsLeavesAndSheetsThin) {
  Random random(1);
  Facets crown;
  for (int i = 0; i < 60; ++i) {
    const Vec3 out = glm::normalize(random.point(-1, 1) * Vec3(1, 0, 1));
    const Vec3 base(0, random.real(0, 10), 0);
    const Vec3 across = glm::cross(out, Vec3(0, 4, 0));
    const Vec3 middle = base + out * 12.0 + Vec3(0, 3, 0);
    crown.push_back({base, middle + across, base + out * 24.0});
    crown.push_back({base, base + out * 24.0, middle - across});
  }
  for (const Facets& leaves : {crown, reversed(crown), crown + reversed(crown)}) {
    EXPECT_LT(fillOf(leaves).size(), countOf(meshOf(leaves), onUnitGrid(Fill::kSurface)) / 100);
    EXPECT_LT(buriedShare(meshOf(leaves), 48), 0.02);
  }

  const Facets post = boxFacets({-4.75, 0.25, -4.75}, {4.75, 29.75, 4.75});
  Facets shelves;
  for (const double y : {10.5, 13.5, 16.5, 19.5}) {
    shelves = std::move(shelves) + quadFacets({-12, y, -12}, {0, 0, 24}, {24, 0, 0});
  }
  for (const Facets& sheets : {shelves, shelves + reversed(shelves)}) {
    for (const auto& entry : fillOf(post + sheets)) {
      ASSERT_TRUE(Box({-4, 1, -4}, {3, 28, 3}).contains(entry.first));
    }
  }

  Facets banner;
  for (int i = 0; i < 12; ++i) {
    const auto at = [](int step) { return Vec3(0, 4 * step, 3 * std::sin(step)); };
    banner = std::move(banner) + quadFacets(at(i), {30, 0, 0}, at(i + 1) - at(i));
  }
  EXPECT_TRUE(fillOf(banner).empty());
  const Facets bowl = bottomless(Vec3(0.25), Vec3(15.75));
  EXPECT_TRUE(fillOf(bowl + reversed(bowl)).empty());
}

TEST(OpenFill, FillsPanelsThatDoNotQuiteMeet) {
  for (const double growth : {-4.0, -1.5, -0.1, 0.1, 1.5, 4.0}) {
    const Facets loose = panels(48, growth);
    const Cells fill = fillOf(loose);
    EXPECT_TRUE(holdsAll(fill, {Coord::all(4), Coord::all(43)})) << growth;
    const auto isOutside = [](const auto& entry) {
      return !Box::cube({}, 48).contains(entry.first);
    };
    EXPECT_LT(std::ranges::count_if(fill, isOutside), fill.size() / 500) << growth;
    EXPECT_TRUE(holdsAll(fillOf(without(loose, {4})), {Coord::all(4), Coord::all(43)})) << growth;
    EXPECT_LT(disagreementWithSight(tilted(panels(24, growth / 2), 1)), 0.03) << growth;
  }
}

TEST(OpenFill, SewsWhereAnEdgeMeetsSeveral) {
  // Each side is cut into its own number of strips, so only the cube's corners are shared.
  Facets facets;
  const Facets box = boxFacets(0.25, 29.75);
  for (int side = 0; side < 6; ++side) {
    const Vec3 corner = box[2 * side][0];
    const Vec3 u = (box[2 * side][1] - corner) / (side + 2.0);
    for (int i = 0; i < side + 2; ++i) {
      facets = std::move(facets) +
               quadFacets(corner + u * static_cast<double>(i), u, box[2 * side + 1][2] - corner);
    }
  }
  EXPECT_EQ(fillOf(facets), fillOf(box));
  EXPECT_LT(disagreementWithSight(tilted(facets, 2)), 0.002);
}

TEST(OpenFill, FillsAHouseOfLooseWallsUnderAWideRoof) {
  const Facets walls = without(boxFacets({0.25, 0.25, 0.25}, {29.75, 9.75, 29.75}), {4, 5});
  const Facets roof = quadFacets({-6, 9.8, -6}, {0, 0, 42}, {42, 0, 0});
  const Facets lawn = quadFacets({-20, 0.2, -20}, {0, 0, 70}, {70, 0, 0});
  EXPECT_EQ(fillOf(walls + roof + lawn).size(), 28 * 8 * 28);
  EXPECT_EQ(fillOf(walls + roof).size(), 28 * 28 * 9);
}

TEST(OpenFill, LeavesNoFilmOrSpeckleInARingWithoutAnUnderside) {
  Facets ring = without(boxFacets(Vec3(0), {90, 12, 90}), {4, 5}) +
                reversed(without(boxFacets({10, 0, 10}, {80, 12, 80}), {4, 5}));
  const std::array<Vec3, 4> out{Vec3(0, 12, 0), {0, 12, 90}, {90, 12, 90}, {90, 12, 0}};
  const std::array<Vec3, 4> in{Vec3(10, 12, 10), {10, 12, 80}, {80, 12, 80}, {80, 12, 10}};
  Facets underside;
  for (int i = 0; i < 4; ++i) {
    const Facets top{{out[i], out[(i + 1) % 4], in[(i + 1) % 4]}, {out[i], in[(i + 1) % 4], in[i]}};
    ring = std::move(ring) + top;
    for (Facet facet : reversed(top)) {
      for (Vec3& corner : facet) corner.y = 0;
      underside.push_back(facet);
    }
  }
  for (const unsigned seed : {1, 2, 3}) {
    const Cells open = cellsOf(voxelize(meshOf(tilted(ring, seed)), onUnitGrid()));
    const Cells closed = cellsOf(voxelize(meshOf(tilted(ring + underside, seed)), onUnitGrid()));
    for (const auto& entry : open) ASSERT_TRUE(closed.contains(entry.first)) << seed;
    EXPECT_GT(open.size(), closed.size() * 9 / 10);
  }
}

TEST(OpenFill, HollowsACupWhoseInnerWallIsLoose) {
  const Facets outer = without(boxFacets(0.25, 29.75), {5});
  const Facets inner = reversed(without(boxFacets(Vec3(8.25), {21.75, 29.75, 21.75}), {5}));
  const Cells fill = fillOf(outer + inner);
  EXPECT_TRUE(holdsAll(fill, {{1, 1, 1}, {28, 7, 28}}));
  for (const auto& entry : blockOf({{9, 9, 9}, {20, 29, 20}})) {
    ASSERT_FALSE(fill.contains(entry.first));
  }
}

/// A cube that faces outward, with a square hole of this side in the middle of its +z side.
Facets withWindow(double low, double high, double side) {
  const double first = (low + high - side) / 2;
  const double last = first + side;
  const auto strip = [&](double x0, double x1, double y0, double y1) {
    return quadFacets({x0, y0, high}, {x1 - x0, 0, 0}, {0, y1 - y0, 0});
  };
  return without(boxFacets(low, high), {1}) + strip(low, first, low, high) +
         strip(last, high, low, high) + strip(first, last, low, first) +
         strip(first, last, last, high);
}

TEST(OpenFill, LeavesAWindowOpenThroughTwoSkins) {
  const Cells fill =
      fillOf(withWindow(0.25, 47.75, 12.5) + reversed(withWindow(5.25, 42.75, 12.5)));
  EXPECT_TRUE(holdsAll(fill, {{1, 1, 43}, {16, 46, 46}}));
  for (const auto& entry : blockOf({{18, 18, 6}, {29, 29, 47}})) {
    ASSERT_FALSE(fill.contains(entry.first));
  }
}

TEST(OpenFill, KnowsARoomWithAWindowByFurnitureWithoutAnUnderside) {
  const Facets crate = boxFacets({4.25, 0.25, 4.25}, {12.75, 9.75, 12.75});
  EXPECT_EQ(fillOf(reversed(withWindow(0.25, 39.75, 9)) + without(crate, {4})), fillOf(crate));
}

TEST(OpenFill, FillsAHeadThatTwoSidedLeavesAreFixedTo) {
  const Facets head = boxFacets(0.25, 15.75);
  const Facets leaves = quadFacets(Vec3(0.25), {15.5, 0, 0}, {0, 30, -40}) +
                        quadFacets(Vec3(0.25), {0, 0, 15.5}, {-40, 30, 0}) +
                        quadFacets({15.75, 0.25, 0.25}, {0, 0, 15.5}, {40, 30, 0}) +
                        quadFacets({0.25, 0.25, 15.75}, {15.5, 0, 0}, {0, 30, 40});
  EXPECT_EQ(fillOf(head + leaves + reversed(leaves)), fillOf(head));
}

TEST(OpenFill, FollowsSightAmongRandomOpenBoxes) {
  for (unsigned seed = 1; seed <= 4; ++seed) {
    Random random(seed);
    Facets facets;
    for (int i = 0; i < 8; ++i) {
      const Vec3 low = toVec3(cornerOffset(i)) * 14.0 + random.point(0, 2);
      facets = std::move(facets) +
               without(boxFacets(low, low + random.point(8, 12)), {random.between(0, 5)});
    }
    EXPECT_LT(disagreementWithSight(tilted(facets, seed)), 0.06) << seed;
  }
}

TEST(OpenFill, BuriesLittleOfGameArt) {
  SKIP_WITHOUT_CORPUS();
  for (const char* name :
       {"kit/banner_red.obj", "kit/floor_tile_grate.obj", "kit/floor_dirt_large_rocky.obj",
        "kit/table_long_tablecloth.obj", "food/plant-pirate-kit.glb", "food/mussel-open.glb"}) {
    EXPECT_LT(buriedShare(readMesh(corpusFile(name)), 32), 0.02) << name;
  }
}

}  // namespace
}  // namespace voxpipe::test
