#include "voxpipe/render/render.hpp"

#include "support/cells.hpp"
#include "support/solids.hpp"
#include "voxpipe/render/ray_caster.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe::test {
namespace {

TEST(RayCaster, FindsTheNearestOfAllVoxels) {
  Cells cells = randomCells(1);
  cells[{40000, 0, 0}];
  const Tree tree = treeOf(cells);
  const RayCaster caster(tree, boundsOf(tree));
  Random random(2);
  int hits = 0;
  for (int round = 0; round < 150; ++round) {
    const Vec3 origin =
        round % 5 == 0 ? Vec3(39000, 3, 3) + random.point(-9, 9) : random.point(-700, 700);
    const Vec3 direction =
        glm::normalize(random.point(-14, 14) + Vec3(64, -64, 512) * (round % 2 * 1.0) - origin);
    double nearest = 1e9;
    for (const auto& entry : cells) {
      const Vec3 a = (toVec3(entry.first) - origin) / direction;
      const Vec3 near = glm::min(a, a + 1.0 / direction);
      const Vec3 far = glm::max(a, a + 1.0 / direction);
      const double enters = std::max({near.x, near.y, near.z});
      if (enters > 0 && enters < std::min({far.x, far.y, far.z})) {
        nearest = std::min(nearest, enters);
      }
    }
    const std::optional<Hit> hit = caster.cast({origin, direction, 1e9});
    ASSERT_NEAR(hit ? hit->distance : 1e9, nearest, 1e-6);
    if (!hit) continue;
    ++hits;
    EXPECT_EQ(cellAt(origin + direction * (nearest - 1e-7)), hit->cell + stepOf(hit->direction));
  }
  EXPECT_GT(hits, 40);
}

RenderOptions frontView() {
  RenderOptions options;
  options.width = options.height = 64;
  options.azimuth = options.elevation = 0;
  options.background = {0, 0, 0, 0};
  return options;
}

TEST(Render, FramesTheModelUprightAndUnmirrored) {
  Cells cells = blockOf({{1000, 10, 0}, {1009, 19, 3}}, kRed);
  cells.merge(blockOf({{1010, 0, 0}, {1019, 9, 3}}, kBlue));
  const Image image = render(treeOf(cells), frontView());
  EXPECT_GT(image.at(4, 4).r, 150);
  EXPECT_GT(image.at(59, 59).b, 150);
  EXPECT_EQ(image.at(48, 16).a, 0);
  EXPECT_EQ(image.at(1, 4).a, 0);
  EXPECT_NEAR(image.at(2, 16).a, 128, 70) << "an anti-aliased edge";
}

TEST(Render, CutsOpenAndDarkensCorners) {
  Cells cells = blockOf(Box::cube(Coord::all(1), 38), kGreen);
  cells.merge(blockOf(Box::cube({}, 40), kRed));
  RenderOptions options = frontView();
  EXPECT_EQ(render(treeOf(cells), options).at(32, 32).g, 0);
  options.cut = {2, std::nullopt};
  EXPECT_EQ(render(treeOf(cells), options).at(32, 32).r, 0);

  Cells step = blockOf({{}, {59, 59, 0}});
  step.merge(blockOf({{0, 0, 1}, {29, 59, 20}}));
  const Image image = render(treeOf(step), frontView());
  EXPECT_LT(image.at(32, 32).r + 10, image.at(50, 32).r);
}

TEST(Render, ShowsTheSameFarFromTheOrigin) {
  RenderOptions options = frontView();
  options.azimuth = 20;
  options.elevation = 10;
  const Image near = render(treeOf(blockOf(Box::cube({}, 1))), options);
  const Image far = render(treeOf(blockOf(Box::cube(Coord::all(1'000'000'000), 1))), options);
  EXPECT_EQ(near.at(32, 32).a, 255);
  EXPECT_EQ(far.pixels, near.pixels);
}

TEST(Render, HasNoSeamsBetweenItsBandsOfRows) {
  Cells wall = blockOf({{}, {9, 299, 0}}, kRed);
  wall.merge(blockOf({{0, 300, 0}, {9, 599, 0}}, kBlue));
  RenderOptions options = frontView();
  options.height = 700;
  const Image image = render(treeOf(wall), options);
  EXPECT_NE(image.at(32, 30), image.at(32, 669));
  for (int y = 30; y < 670; ++y) ASSERT_EQ(image.at(32, y), image.at(32, y < 350 ? 30 : 669)) << y;
}

TEST(SmoothRender, DrawsTheSurfaceAndNotTheBlocks) {
  RenderOptions options{.width = 200, .height = 200, .background = {0, 0, 0, 0}, .isSmooth = true};
  const Image image = render(exactTree(Sphere{4}, {.centre = Vec3(0.3)}), options);
  double area = 0;
  Vec2 middle(0);
  const auto forEachPixel = [&](const auto& visit) {
    for (int i = 0; i < 200 * 200; ++i) visit(Vec2(i % 200, i / 200), image.pixels[i].a);
  };
  forEachPixel([&](const Vec2& place, int alpha) {
    area += alpha / 255.0;
    middle += place * (alpha / 255.0);
  });
  // A cell is over ten pixels wide, and the outline is round to within one and a half.
  const double radius = std::sqrt(area / 3.14159);
  ASSERT_GT(radius, 40);
  int strays = 0;
  forEachPixel([&](const Vec2& place, int alpha) {
    const double beyond = glm::distance(place, middle / area) - radius;
    strays += (beyond > 1.5 && alpha > 0) || (beyond < -1.5 && alpha < 255) ? 1 : 0;
  });
  EXPECT_EQ(strays, 0);
}

TEST(SmoothRender, ShowsTheInsideOnACutAndCanHaveZUp) {
  const Tree ball = csg(kUnion, exactTree(Sphere{5}, {}, kRed), exactTree(Sphere{12}, {}, kBlue));
  RenderOptions options{.width = 64, .height = 64, .azimuth = 0, .elevation = 0, .isSmooth = true};
  EXPECT_EQ(render(ball, options).at(32, 32).r, 0);
  options.cut = {2, std::nullopt};
  EXPECT_GT(render(ball, options).at(32, 32).r, 100);

  options = {
      .width = 64, .height = 64, .background = {0, 0, 0, 0}, .isSmooth = true, .isZUp = true};
  const Image post = render(exactTree(Cylinder{3, 60, 2}), options);
  EXPECT_EQ(post.at(32, 10).a, 255);
  EXPECT_EQ(post.at(10, 32).a, 0);
}

}  // namespace
}  // namespace voxpipe::test
