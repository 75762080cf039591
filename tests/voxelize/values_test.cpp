#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/paint/surface_features.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe::test {
namespace {

/// A square in x and y, with UVs from 0 to 1.
Mesh card(double side, const Image& image) {
  Mesh mesh;
  mesh.positions = {{0, 0, 0.5}, {side, 0, 0.5}, {side, side, 0.5}, {0, side, 0.5}};
  mesh.uvs = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  mesh.triangleUvs = mesh.triangles = {{0, 1, 2}, {0, 2, 3}};
  mesh.materials[0].texture.image = std::make_shared<Image>(image);
  return mesh;
}

bool isVisible(const Cells& cells, Coord cell) {
  for (int direction = 0; direction < kDirectionCount; ++direction) {
    if (!cells.contains(cell + stepOf(direction))) return true;
  }
  return false;
}

TEST(Values, ComeFromTheNearestPointOfOneTriangle) {
  Random random(1);
  std::vector<Facet> facets(25);
  for (Facet& facet : facets) {
    facet = {random.point(58, 70), random.point(58, 70), random.point(58, 70)};
  }
  Mesh mesh = meshOf(facets);
  mesh.materials.resize(facets.size());
  for (std::uint8_t i = 0; i < 25; ++i) {
    mesh.materials[mesh.triangleMaterials.emplace_back(i)].color.r = i;
  }
  for (const Vec3& position : mesh.positions) mesh.uvs.emplace_back(position.x, position.z);
  mesh.triangleUvs = mesh.triangles;
  VoxelizeOptions options = onUnitGrid(Fill::kSurface);
  options.channels = kAllChannels;
  options.normals = Normals::kFlat;

  const Cells cells = cellsOf(voxelize(mesh, options));
  EXPECT_GT(cells.size(), 400);
  int lone = 0;
  for (const auto& [cell, value] : cells) {
    const Vec3 centre = toVec3(cell) + 0.5;
    const Facet& facet = facets[value.color().r];
    const Vec3 nearest = nearestPoint(facet, centre);
    const auto isNear = [&](const Facet& other) { return distanceTo({other}, centre) < 0.88; };
    if (std::ranges::count_if(facets, isNear) == 1) {
      ++lone;
      ASSERT_NEAR(glm::distance(nearest, centre), distanceTo(facets, centre), 0.01);
    }
    ASSERT_TRUE(isNear(facet));
    ASSERT_LT(glm::distance(value.uv(), Vec2(nearest.x, nearest.z)), 0.03);
    ASSERT_GT(std::abs(glm::dot(value.normal(), glm::normalize(glm::cross(facet[1] - facet[0],
                                                                          facet[2] - facet[0])))),
              0.9999);
    ASSERT_LT(distanceTo(facets, centre + value.vertex()), 0.01);
  }
  EXPECT_GT(lone, 100);
}

TEST(Values, AreasOfOneColourNeedNoSamplesToBeRight) {
  Random random(3);
  Image image(64, 64, kRed);
  for (int i = 0; i < 12; ++i) image.at(random.between(0, 63), random.between(0, 63)) = kBlue;
  Mesh mesh = meshOf(tilted(ballFacets({0, 0, 0}, 70, 9), 1));
  for (const Vec3& position : mesh.positions) {
    mesh.uvs.emplace_back(position.x / 150 + 0.5, position.y / 150 + 0.5);
  }
  mesh.triangleUvs = mesh.triangles;
  mesh.materials[0].texture.image = std::make_shared<Image>(image);
  const auto colorsOf = [&](Filter filter, ChannelSet channels, bool wraps) {
    // A texture that must wrap is sampled everywhere, and so is a tree with more channels.
    mesh.materials[0].texture.offset.x = wraps ? 2 : 0;
    VoxelizeOptions options = onUnitGrid(Fill::kSurface);
    options.filter = filter;
    options.channels = channels;
    std::vector<Color> colors;
    for (const auto& entry : cellsOf(voxelize(mesh, options))) {
      colors.push_back(entry.second.color());
    }
    return colors;
  };
  for (const Filter filter : {Filter::kNearest, Filter::kAverage}) {
    const std::vector<Color> colors = colorsOf(filter, {Channel::kColor}, false);
    EXPECT_GT(std::ssize(colors) - std::ranges::count(colors, kRed), 50);
    EXPECT_TRUE(colors == colorsOf(filter, {Channel::kColor, Channel::kMaterial}, true));
  }
}

TEST(Values, TheVertexKernelAgreesWithClippingOnEveryTarget) {
  for (const SimdTarget target : supportedSimdTargets()) {
    setSimdTarget(target);
    Random random(4);
    for (int round = 0; round < 12; ++round) {
      const auto corner = [&] {
        return toVec3(random.cell(-60, 60)) / (round % 2 == 0 ? 2.0 : 4.0);
      };
      const Facet facet{corner(), corner(), corner()};
      VoxelizeOptions options = onUnitGrid(Fill::kSurface);
      options.channels = {Channel::kVertex};
      const TriangleFrame frame(facet[0], facet[1], facet[2]);
      for (const auto& [cell, value] : cellsOf(voxelize(meshOf({facet}), options))) {
        // Near the rim, its sharp edges would win.
        if (frame.isBeside(toVec3(cell) + 0.5, -1.5)) continue;
        Value wanted;
        wanted.setVertex(findCellVertex(frame, 0, toVec3(cell) + 0.5).fromCentre);
        ASSERT_EQ(value.vertex(), wanted.vertex()) << round;
      }
    }
  }
}

TEST(Values, TheInteriorHasTheMeanColourAndNeverShows) {
  Mesh mesh = meshOf(ballFacets(Vec3(0.3), 9, 8));
  mesh.materials = {{"top", kRed, {}, {}, {}, {}}, {"bottom", kBlue, {}, {}, {}, {}}};
  for (const Facet& facet : facetsOf(mesh)) {
    mesh.triangleMaterials.push_back((facet[0] + facet[1] + facet[2]).y > 1 ? 0 : 1);
  }
  for (const Fill fill : {Fill::kSolid, Fill::kCenters}) {
    VoxelizeOptions options = onUnitGrid(fill);
    const Cells cells = cellsOf(voxelize(mesh, options));
    EXPECT_EQ(toHex(cells.at({}).color()), "bc00bc");
    for (const auto& [cell, value] : cells) {
      ASSERT_TRUE(!isVisible(cells, cell) || value.color() == kRed || value.color() == kBlue);
    }
    options.interior = kGreen;
    EXPECT_EQ(cellsOf(voxelize(mesh, options)).at({}).color(), kGreen);
  }
}

TEST(Values, SmoothNormalsAreComputedForASoup) {
  VoxelizeOptions options = onUnitGrid(Fill::kSurface);
  options.channels = {Channel::kNormal};
  for (const auto& [cell, value] :
       cellsOf(voxelize(meshOf(reversed(ballFacets(Vec3(0), 20, 12))), options))) {
    ASSERT_GT(glm::dot(value.normal(), glm::normalize(toVec3(cell) + 0.5)), 0.999);
  }
}

TEST(Values, VerticesSitOnCornersAndEdges) {
  VoxelizeOptions options = onUnitGrid();
  options.channels = {Channel::kVertex};
  const Cells cells = cellsOf(voxelize(meshOf(boxFacets(0.25, 5.75)), options));
  EXPECT_LT(glm::distance(cells.at({0, 0, 0}).vertex(), Vec3(-0.25)), 0.002);
  EXPECT_LT(glm::distance(cells.at({5, 2, 0}).vertex(), Vec3(0.25, 0, -0.25)), 0.002);
  EXPECT_LT(glm::distance(cells.at({2, 5, 3}).vertex(), Vec3(0, 0.25, 0)), 0.002);
  EXPECT_EQ(cells.at({2, 2, 2}).vertex(), Vec3(0));
}

TEST(Values, AveragingWeighsWhatTheCellCoversInLinearLight) {
  Image checks(256, 256);
  for (int i = 0; i < 256 * 256; ++i) {
    checks.pixels[i] = (i + i / 256) % 2 == 0 ? kWhite : Color{0, 0, 0};
  }
  VoxelizeOptions options = onUnitGrid();
  for (const auto& entry : cellsOf(voxelize(card(4, checks), options))) {
    EXPECT_EQ(entry.second.color().r % 255, 0);
  }
  options.filter = Filter::kAverage;
  for (const auto& entry : cellsOf(voxelize(card(4, checks), options))) {
    EXPECT_NEAR(entry.second.color().r, 188, 3);
  }
}

TEST(Values, AlphaCutoffLeavesOutTheTransparentParts) {
  Image leaf(2, 1, kGreen);
  leaf.at(1, 0).a = 100;
  VoxelizeOptions options = onUnitGrid();
  EXPECT_EQ(countOf(card(8, leaf), options), 64);
  options.alphaCutoff = 0.5;
  EXPECT_TRUE(holds(collect(voxelize(card(8, leaf), options)), blockOf({{}, {3, 7, 0}}, kGreen)));
}

TEST(Shapes, SetTheCellsWhoseCentreIsInside) {
  using Contains = bool (*)(const Vec3&);
  const std::vector<std::pair<Shape, Contains>> cases{
      {Sphere{7.3}, [](const Vec3& p) { return glm::length(p) <= 7.3; }},
      {Cuboid{{9, 4.4, 13}},
       [](const Vec3& p) {
         return std::abs(p.x) < 4.5 && std::abs(p.y) < 2.2 && std::abs(p.z) < 6.5;
       }},
      {Cylinder{6, 11, 0},
       [](const Vec3& p) { return std::hypot(p.y, p.z) <= 6 && std::abs(p.x) < 5.5; }},
      {Torus{5, 2.5, 2},
       [](const Vec3& p) { return std::hypot(std::hypot(p.x, p.y) - 5, p.z) <= 2.5; }},
  };
  ShapeOptions options;
  options.centre = {256.13, -0.21, 32.37};
  options.grid.size = 0.5;
  for (const auto& entry : cases) {
    Cells expected;
    Box::cube({492, -20, 44}, 40).forEach([&](Coord cell) {
      if (entry.second((toVec3(cell) + 0.5) * 0.5 - options.centre)) expected[cell];
    });
    EXPECT_TRUE(holds(collect(voxelize(entry.first, options)), expected));
  }
  EXPECT_EQ(countVoxels(collect(voxelize(Cuboid{{3, 4, 5}}))), 60);
  EXPECT_EQ(countVoxels(collect(voxelize(Cuboid{Vec3(8192)}))), 1ULL << 39);
}

TEST(Shapes, GiveTheVisibleVoxelsExactNormalsAndVertices) {
  ShapeOptions options;
  options.channels = {Channel::kNormal, Channel::kVertex};
  const Cells ball = cellsOf(voxelize(Sphere{12.2}, options));
  for (const auto& [cell, value] : ball) {
    const Vec3 centre = toVec3(cell) + 0.5;
    ASSERT_EQ(value.hasNormal(), isVisible(ball, cell));
    if (!value.hasNormal()) continue;
    ASSERT_LT(glm::distance(value.normal(), glm::normalize(centre)), 0.002);
    const bool meetsSurface = glm::length(glm::abs(centre) + 0.5) > 12.3;
    ASSERT_TRUE(!meetsSurface || std::abs(glm::length(centre + value.vertex()) - 12.2) < 0.02);
  }
  EXPECT_EQ(cellsOf(voxelize(Cuboid{Vec3(16)}, options)).at({7, -8, 2}).vertex(),
            Vec3(0.5, -0.5, 0));
}

TEST(Shapes, APictureStandsUpright) {
  Image picture(2, 2);
  picture.pixels = {kRed, kGreen, kBlue, {0, 0, 0, 0}};
  Cells expected = blockOf({{-1, 0, -20}, {-1, 0, 19}}, kRed);
  expected.merge(blockOf({{0, 0, -20}, {0, 0, 19}}, kGreen));
  expected.merge(blockOf({{-1, -1, -20}, {-1, -1, 19}}, kBlue));
  EXPECT_TRUE(holds(voxelize(picture, 40), expected));
}

TEST(Slab, HasEveryPixelWhereverItsCentreIs) {
  Image image(4, 3, kRed);
  image.at(0, 0).a = 0;
  for (const double centre : {0.0, 0.5, 1.501, -0.499}) {
    for (const int depth : {1, 70, 2000}) {
      ShapeOptions options;
      options.centre = Vec3(centre);
      options.channels = {Channel::kColor, Channel::kNormal};
      const Tree slab = voxelize(image, depth, options);
      const Box bounds = boundsOf(slab);
      EXPECT_EQ(countVoxels(slab), 11 * depth);
      EXPECT_EQ(bounds.max - bounds.min, (Coord{3, 2, depth - 1}));
      slab.forEachVoxel([&](Coord cell, const Value& value) {
        ASSERT_EQ(value.color(), kRed);
        ASSERT_EQ(value.normal().z != 0, cell.z == bounds.min.z || cell.z == bounds.max.z);
      });
    }
  }
}

TEST(Interior, TakesTheNameWithTheMostArea) {
  Mesh mesh = meshOf(boxFacets(0, 5));
  mesh.materials.resize(3);
  mesh.materials[0].name = mesh.materials[1].name = "wood";
  mesh.materials[2].name = "iron";
  mesh.triangleMaterials = {0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2};
  VoxelizeOptions options = onUnitGrid();
  options.channels = {Channel::kMaterial};
  const Tree tree = collect(voxelize(mesh, options));
  EXPECT_EQ(tree.info().materials[cellsOf(tree).at({2, 2, 2}).material()], "wood");
}

}  // namespace
}  // namespace voxpipe::test
