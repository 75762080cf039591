#include "mesh_io/reading.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

/// OBJ files with parts that are clear or glow. leaf.png is green on the left and clear on the
/// right.
class Clear : public Reading {
 protected:
  Clear() {
    writePair("leaf.png", kGreen, {0, 0, 0, 0});
    writePair("mask.png", kWhite, {0, 0, 0});
  }

  void writePair(const std::string& name, Color left, Color right) const {
    Image image(2, 1);
    image.pixels = {left, right};
    write(name, encodePng(image));
  }

  std::string card(const std::string& material) {
    write("m.mtl", "newmtl m\n" + material);
    return "mtllib m.mtl\nusemtl m\nv .01 .01 .5\nv 3.99 .01 .5\nv 3.99 3.99 .5\nv .01 3.99 .5\n"
           "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
  }

  /// With all its UVs at `u`.
  static std::string cube(double low, double high, const std::string& material, double u = 0.25) {
    std::string text = fmt::format("usemtl {}\nvt {} 0.5\n", material, u);
    for (const Facet& facet : boxFacets(low, high)) {
      for (const Vec3& corner : facet) {
        text += fmt::format("v {} {} {}\n", corner.x, corner.y, corner.z);
      }
      text += "f -3/-1 -2/-1 -1/-1\n";
    }
    return text;
  }

  static constexpr const char* kLeaf = "GG..GG..GG..GG..";
  static constexpr const char* kWhole = "GGGGGGGGGGGGGGGG";
};

TEST_F(Clear, LeavesAreCutOut) {
  for (const char* material :
       {"map_Kd leaf.png", "map_Kd leaf.png\nmap_d leaf.png", "Kd 0 1 0\nmap_d mask.png",
        "Kd 0 1 0\nd 0\nmap_d leaf.png", "d 0.4\nmap_Kd leaf.png"}) {
    options.colors = true;
    EXPECT_EQ(picture(voxels(card(material))), kLeaf) << material;
    options.colors = false;
    EXPECT_EQ(picture(voxels(card(material))), "WW..WW..WW..WW..") << material;
  }
  VoxelizeOptions all = onUnitGrid();
  all.alphaCutoff = 0;
  EXPECT_EQ(countOf(load(card("map_Kd leaf.png")), all), 16);
}

TEST_F(Clear, GlassStays) {
  writePair("faint.png", {0, 255, 0, 60}, {0, 255, 0, 30});
  writePair("fading.png", {0, 255, 0, 60}, {0, 255, 0, 29});
  writePair("gloss.png", {0, 255, 0, 200}, {0, 255, 0, 40});
  for (const char* material : {"Kd 0 1 0\nd 0.1", "Kd 0 1 0\nTr 1", "Kd 0 1 0\nd 0",
                               "Kd 0 1 0\nmap_d faint.png", "map_Kd gloss.png"}) {
    EXPECT_EQ(picture(voxels(card(material))), kWhole) << material;
  }
  EXPECT_EQ(picture(voxels(card("Kd 0 1 0\nmap_d fading.png"))), kLeaf);
}

TEST_F(Clear, AColourMapWithoutAlphaIsNoMask) {
  EXPECT_EQ(picture(voxels(card("map_Kd a.png\nmap_d a.png"))), kUpright);
}

TEST_F(Clear, AMaskMayNameItsChannelAndHaveOptionsAfterItsName) {
  EXPECT_EQ(picture(voxels(card("map_d -imfchan r a.png"))), "WW..WW....WW..WW");
  EXPECT_EQ(picture(voxels(card("map_d a.png -imfchan b"))), "........WWWWWWWW");
  EXPECT_EQ(picture(voxels(card("map_Kd a.png -s 2 2 -clamp on"))), "RGGGRGGGRGGGBWWW");
  write("b -o 1.png", read("a.png"));
  EXPECT_EQ(picture(voxels(card("map_Kd b -o 1.png"))), kUpright);
}

TEST_F(Clear, WhatIsUnseenHidesNothingAndDoesNotWidenTheGrid) {
  write("m.mtl", "newmtl red\nKd 1 0 0\nnewmtl unseen\nd 0\nnewmtl skin\nmap_Kd leaf.png\n");
  const std::string boxed =
      "mtllib m.mtl\n" + cube(0.25, 3.75, "red") + cube(-4.25, 8.25, "unseen");
  EXPECT_EQ(voxels(boxed), blockOf(Box::cube({}, 4), kRed));
  const std::string head = "mtllib m.mtl\n" + cube(0, 8, "skin") + cube(-0.5, 8.5, "skin", 0.75);
  EXPECT_EQ(voxels(head), blockOf(Box::cube({}, 8), kGreen));
  writePair("hat.png", {0, 0, 0, 0}, {0, 0, 0, 0});
  write("hat.mtl", "newmtl red\nKd 1 0 0\nnewmtl hat\nmap_Kd hat.png\n");
  EXPECT_EQ(voxels("mtllib hat.mtl\n" + cube(0, 4, "red") + cube(-1, 5, "hat")).size(), 64);
  EXPECT_EQ(voxels("mtllib hat.mtl\n" + cube(-1, 5, "hat")).size(), 216);
  VoxelizeOptions fitted;
  fitted.resolution = 8;
  for (const std::string& text : {boxed, head}) EXPECT_EQ(countOf(load(text), fitted), 512);
}

TEST_F(Clear, WithoutColoursAMissingFileIsNoWarning) {
  options.colors = false;
  EXPECT_EQ(voxels(card("map_Kd gone.png")).size(), 16);
  EXPECT_EQ(voxels("mtllib gone.mtl\n" + cube(0, 2, "any")).size(), 8);
}

TEST_F(Clear, WhatIsBlackAndGlowsTakesItsLight) {
  EXPECT_EQ(picture(voxels(card("Kd 0 0 0\nKe 1 1 1\nmap_Ke a.png"))), kUpright);
  EXPECT_EQ(picture(voxels(card("Kd 0 0 0\nmap_Ke a.png"))), kUpright);
  EXPECT_EQ(picture(voxels(card("Kd 0 0 0\nKe 0 17 0"))), kWhole);
  EXPECT_EQ(picture(voxels(card("Kd 0 1 0\nKe 1 0 0\nmap_Ke gone.png"))), kWhole);
  writePair("black.png", {0, 0, 0}, {0, 0, 0});
  EXPECT_EQ(picture(voxels(card("map_Kd black.png\nKe 0 1 0"))), kWhole);
  write("damaged.png", "no picture");
  for (const std::string map : {"gone.png", "damaged.png"}) {
    EXPECT_EQ(voxels(card("Kd 0.04\nKe 1 1 1\nmap_Ke " + map)).at({}).color(), (Color{10, 10, 10}));
  }
  EXPECT_EQ(picture(voxels(card("map_Kd mask.png\nmap_Ke a.png"))), "WWGGWWGGWWWWWWWW");
  EXPECT_EQ(voxels(card("map_Kd mask.png\nKe 1 0 0")).at({3, 0, 0}).color(), (Color{0, 0, 0}));
}

}  // namespace
}  // namespace voxpipe::test
