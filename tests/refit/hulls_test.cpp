#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/api/meshes.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/ops/ops.hpp"

namespace voxpipe::test {
namespace {

using Solids = std::vector<std::vector<Facet>>;

bool holds(const std::vector<Facet>& hull, const Vec3& point) {
  return std::ranges::all_of(hull, [&](const Facet& facet) {
    return glm::dot(glm::normalize(glm::cross(facet[1] - facet[0], facet[2] - facet[0])),
                    point - facet[0]) < 1e-7;
  });
}

bool holds(const Solids& hulls, const Vec3& point) {
  return std::ranges::any_of(hulls,
                             [&](const std::vector<Facet>& hull) { return holds(hull, point); });
}

double totalVolumeOf(const Solids& hulls) {
  double sum = 0;
  for (const std::vector<Facet>& hull : hulls) sum += volumeOf(hull);
  return sum;
}

/// Checks that they are closed, convex and within their limits.
Solids hullsOf(const Tree& tree, const api::HullOptions& options) {
  Solids hulls;
  for (const MeshLayout::Collider& collider : api::makeHulls(tree, {options})) {
    Mesh mesh;
    mesh.positions = collider.positions;
    mesh.triangles = collider.triangles;
    EXPECT_TRUE(isClosedManifold(mesh));
    EXPECT_LE(std::ssize(mesh.positions), options.vertices.value_or(32));
    hulls.push_back(facetsOf(mesh));
    for (const Vec3& vertex : mesh.positions) EXPECT_TRUE(holds(hulls.back(), vertex));
  }
  EXPECT_LE(std::ssize(hulls), options.count);
  return hulls;
}

TEST(Hulls, HoldEveryVoxel) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Cells cells;
    for (int i = 0; i < 5; ++i) {
      cells.merge(blockOf(Box::cube(random.cell(-12, 12), random.between(1, 7))));
    }
    for (int i = 0; i < 100; ++i) cells[random.cell(-40, 40) * (seed == 5 ? 30 : 1)] = {};
    const Solids hulls = hullsOf(
        treeOf(cells), seed == 3 ? api::HullOptions{.count = random.between(1, 9), .boxes = true}
                                 : api::HullOptions{random.between(1, 9), random.between(8, 20)});
    for (const auto& entry : cells) {
      for (int corner = 0; corner < 8; ++corner) {
        ASSERT_TRUE(holds(hulls, toVec3(entry.first + cornerOffset(corner)))) << seed;
      }
    }
  }
}

TEST(Hulls, AreNoMoreThanTheShapeNeeds) {
  const Solids cube = hullsOf(treeOf(blockOf(Box::cube({-3, 0, 5}, 20))), {});
  EXPECT_EQ(cube.size(), 1);
  EXPECT_DOUBLE_EQ(totalVolumeOf(cube), 8000);
  Cells ell = blockOf({{0, 0, 0}, {19, 3, 3}});
  ell.merge(blockOf({{0, 0, 0}, {3, 19, 3}}));
  const Solids boxes = hullsOf(treeOf(ell), {.boxes = true});
  EXPECT_EQ(boxes.size(), 2);
  EXPECT_DOUBLE_EQ(totalVolumeOf(boxes), static_cast<double>(ell.size()));
}

TEST(Hulls, LeaveACupItsHollow) {
  const Tree cup = csg(SetOperation::kSubtract, exactTree(Cylinder{20, 40}),
                       exactTree(Cylinder{17.5, 40}, {.centre = {0, 3, 0}}));
  const Solids hulls = hullsOf(cup, {});
  for (const Vec3& vertex : sharpMesh(cup).positions) ASSERT_TRUE(holds(hulls, vertex));
  for (int y = -10; y < 20; y += 3) {
    for (int i = 0; i < 8; ++i) {
      EXPECT_FALSE(holds(hulls, Vec3(11 * std::cos(i), y, 11 * std::sin(i)))) << y;
    }
  }
}

TEST(Hulls, AreTighterOnSpotThanVhacds) {
  SKIP_WITHOUT_CORPUS();
  const Mesh spot = readMesh(corpusFile("spot/spot_triangulated.obj"));
  VoxelizeOptions options;
  options.channels = {Channel::kSurface};
  const Solids hulls = hullsOf(collect(voxelize(spot, options)), {});
  EXPECT_LT(totalVolumeOf(hulls), 1.27 * volumeOf(facetsOf(spot)));
  for (const Vec3& vertex : spot.positions) ASSERT_TRUE(holds(hulls, vertex));
}

using Enclosing = Scratch;

TEST_F(Enclosing, LodWarnsOfWhatIsTooThin) {
  expectFailure(
      "voxshape box --size 40,2,40 --center 0,1,0 | lod --vertex enclose --strict -o a.svt", 1,
      "cannot enclose");
  output("voxshape sphere --radius 12 | lod --vertex enclose --strict -o a.svt");
}

}  // namespace
}  // namespace voxpipe::test
