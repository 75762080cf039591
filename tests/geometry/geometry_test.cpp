#include <cmath>
#include <numbers>

#include <lodepng.h>

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/geometry/triangulate.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;

/// Triangles cover a polygon exactly when their areas add up to its own.
void expectCovered(const std::vector<Vec2>& outline, const Vec3& u, const Vec3& v) {
  std::vector<Vec3> corners;
  double area = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 next = outline[(i + 1) % outline.size()];
    area += (outline[i].x * next.y - outline[i].y * next.x) / 2;
    corners.push_back(Vec3(5, -7, 3) + outline[i].x * u + outline[i].y * v);
  }
  Mesh mesh;
  mesh.positions = corners;
  mesh.triangles = triangulate(corners);
  EXPECT_EQ(mesh.triangles.size(), corners.size() - 2);
  EXPECT_NEAR(areaOf(facetsOf(mesh)) / (std::abs(area) * glm::length(glm::cross(u, v))), 1, 1e-7)
      << outline.size();
}

Vec2 polar(double radius, double turns) {
  return radius *
         Vec2(std::cos(2 * std::numbers::pi * turns), std::sin(2 * std::numbers::pi * turns));
}

TEST(Triangulate, CoversStarsAnywhereInSpace) {
  Random random(1);
  for (const int count : {4, 5, 9, 40, 300, 700, 20000}) {
    std::vector<Vec2> outline(static_cast<std::size_t>(count));
    for (int i = 0; i < count; ++i) outline[i] = polar(random.real(1, 10), 1.0 * i / count);
    expectCovered(outline, random.point(-1, 1), random.point(-1, 1));
  }
}

TEST(Triangulate, CoversCombsSpiralsAndBridgedHoles) {
  std::vector<Vec2> comb{{400, -1}};
  for (int x = 400; x > 0; x -= 2) {
    comb.insert(comb.end(), {{x, 9}, {x - 1, 9}, {x - 1, 0}, {x - 2, 0}});
  }
  comb.emplace_back(0, -1);
  std::vector<Vec2> spiral(2000);
  for (int i = 0; i < 1000; ++i) {
    spiral[i] = polar(2 + i / 25.0, i / 50.0);
    spiral[1999 - i] = polar(1 + i / 25.0, i / 50.0);
  }
  const std::vector<Vec2> frame{{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 0},
                                {3, 3}, {3, 6}, {6, 6}, {6, 3}, {3, 3}};
  const std::vector<Vec2> repeats{{0, 0}, {2, 0}, {2, 0}, {4, 0}, {4, 4},
                                  {2, 1}, {2, 1}, {0, 4}, {0, 2}};
  for (const auto& outline : {comb, spiral, frame, repeats}) {
    expectCovered(outline, {1, 0, 0}, {0, 1, 0});
    expectCovered(outline, {0.3, 0.5, -0.1}, {-0.7, 0.2, 0.9});
  }
}

std::string pngAs(const Image& image, LodePNGColorType type, unsigned depth) {
  lodepng::State state;
  state.encoder.auto_convert = 0;
  state.info_png.color.colortype = type;
  state.info_png.color.bitdepth = depth;
  for (const Color c : type == LCT_PALETTE ? image.pixels : std::vector<Color>()) {
    lodepng_palette_add(&state.info_png.color, c.r, c.g, c.b, c.a);
  }
  std::vector<unsigned char> png;
  EXPECT_EQ(lodepng::encode(png, &image.pixels[0].r, image.width, image.height, state), 0);
  return {png.begin(), png.end()};
}

TEST(Image, DecodesEveryKindOfPng) {
  Image colored(3, 1);
  colored.pixels = {kRed, kGreen, {10, 20, 30}};
  Image grey(1, 2);
  grey.pixels = {{0, 0, 0}, {200, 200, 200}};
  for (const unsigned depth : {8, 16}) {
    for (const auto type : {LCT_RGB, LCT_RGBA}) {
      EXPECT_EQ(decodeImage(pngAs(colored, type, depth), "").pixels, colored.pixels);
    }
    for (const auto type : {LCT_GREY, LCT_GREY_ALPHA}) {
      EXPECT_EQ(decodeImage(pngAs(grey, type, depth), "").pixels, grey.pixels);
    }
  }
  EXPECT_EQ(decodeImage(pngAs(colored, LCT_PALETTE, 2), "").pixels, colored.pixels);
}

TEST(Image, DecodesPngWithAnEmptyFirstChunkOfData) {
  Image image(2, 1);
  image.pixels = {kRed, kBlue};
  std::string png = encodePng(image);
  png.insert(png.find("IDAT") - 4, "\0\0\0\0IDAT\x35\xaf\x06\x1e"s);
  EXPECT_EQ(decodeImage(png, "").pixels, image.pixels);
}

TEST(Image, DecodesTgaAndBmpAndNoticesTheirEnd) {
  // Both have the bottom row first, and blue first.
  const std::string tga = "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\2\0\x18\0\xff\0\0\0\0\xff"s;
  std::string bmp = "BM";
  appendBinary(bmp, 62, 0, 54, 40, 1, 2, 24 << 16 | 1, 0, 8, 0, 0, 0, 0, 0x0000ff, 0xff0000);
  for (const std::string& bytes : {tga, bmp}) {
    EXPECT_EQ(decodeImage(bytes, "").pixels, (std::vector{kRed, kBlue}));
    EXPECT_TRUE(failsWith([&] { decodeImage(bytes.substr(0, bytes.size() - 3), "cut"); },
                          "cut: cannot decode the image: it is truncated"));
  }
}

TEST(Image, NamesWhatItCannotDecode) {
  EXPECT_TRUE(failsWith([] { decodeImage("RIFF....WEBPVP8 ", ""); }, "WebP"));
  EXPECT_TRUE(failsWith([] { decodeImage("DDS |\0\0\0"s, ""); }, "DDS"));
  std::string huge = encodePng(Image(1, 1));
  huge[17] = huge[21] = 1;
  EXPECT_TRUE(failsWith([&] { decodeImage(huge, ""); }, "65537x65537 is over the limit"));
}

}  // namespace
}  // namespace voxpipe::test
