// Operations at the limits: on what is thinner than a cell, and at the edge of the coordinates.

#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/api/edits.hpp"
#include "voxpipe/ops/offset.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

double solidVolumeOf(const Tree& tree) { return test::volumeOf(facetsOf(sharpMesh(tree))); }

TEST(ThinCutter, NeverGrowsAndWarnsOfTheLostHole) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Pose pose = seed == 0 ? Pose{} : Pose::random(seed);
    const Tree plate = exactTree(Cuboid{{20, 8, 20}}, pose);
    for (const Tree& wire :
         {exactTree(Cylinder{0.3, 30}, pose),
          exactTree(pose.placed(boxFacets({-0.2, -15, -0.2}, {0.2, 15, 0.2})))}) {
      int warnings = 0;
      const Context context{.warn = [&](const std::string& /*message*/) { ++warnings; }};
      const Tree cut = api::csg(api::CsgOperation::kSubtract, plate, wire, {}, context).collect();
      // The true hole takes at most 2.3 cells, and one as wide as the tube would take 14.
      EXPECT_NEAR(solidVolumeOf(cut), solidVolumeOf(plate), 2.3) << seed;
      EXPECT_EQ(warnings, 1) << seed;
      EXPECT_TRUE(csg(kSubtract, wire, wire).empty()) << seed;
    }
  }
}

TEST(ThinPlates, ThatShareOnlyVoxelsAddUp) {
  const Tree a = exactTree(Cuboid{{20, 0.2, 20}}, {.centre = {0, 0.2, 0}});
  const Tree b = exactTree(Cuboid{{20, 0.2, 20}}, {.centre = {6, 0.7, 0}});
  ASSERT_FALSE(csg(kIntersect, withoutSurface(a), withoutSurface(b)).empty());
  EXPECT_EQ(cellsOf(csg(kSubtract, a, b)), cellsOf(a));
  EXPECT_TRUE(csg(kIntersect, a, b).empty());
}

TEST(Placing, GoesByTheSurfaceAndKeepsTheGrid) {
  using Placement = api::TransformOptions::Placement;
  const Tree box = exactTree(Cuboid{Vec3(20)}, {.centre = Vec3(0.4)});
  for (const auto& [placement, expected] :
       {std::pair(Placement::kCenter, -10.0), {Placement::kToOrigin, 0.0}}) {
    const Tree placed = api::transform(box, {.placement = placement, .inWorld = true}).collect();
    EXPECT_EQ(placed.info().grid, box.info().grid);
    Vec3 low(99);
    for (const Vec3& position : sharpMesh(placed).positions) low = glm::min(low, position);
    EXPECT_LT(glm::distance(low, Vec3(expected)), 0.02);
  }
}

TEST(Offset, IsRefusedAtTheEdgeOfTheCoordinates) {
  const Tree tree = treeOf(blockOf(Box::cube({kCoordLimit - 6, 0, 0}, 4)));
  EXPECT_FALSE(offset(tree, 1).empty());
  EXPECT_TRUE(failsWith([&] { offset(tree, 3); }, "limit"));
}

using ManyOperands = Scratch;

TEST_F(ManyOperands, NeedNotAllBeOpenAtOnce) {
  // The first is larger than one read, and comes last.
  output(
      "voxelize $DATA/toadstool.obj -r 400 -o large.svt; test $(wc -c <large.svt) -gt 70000\n"
      "voxshape box --size 0.1,0.1,0.1 --like large.svt --center 0,-5,0 -o 0.svt\n"
      "tee {1..99}.svt <0.svt >/dev/null; csg union 0.svt large.svt -o expected.svt\n"
      "ulimit -n 40; csg union {0..99}.svt large.svt | cmp - expected.svt");
}

}  // namespace
}  // namespace voxpipe::test
