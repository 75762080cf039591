// What an MTL file says beside one colour map.

#include "mesh_io/reading.hpp"

namespace voxpipe::test {
namespace {

class Maps : public Reading {
 protected:
  /// Two squares side by side, in tiles 1001 and 1012.
  const std::string squares =
      "mtllib m.mtl\nusemtl m\nv .01 .01 .5\nv 1.99 .01 .5\nv 1.99 3.99 .5\nv .01 3.99 .5\n"
      "v 2.01 .01 .5\nv 3.99 .01 .5\nv 3.99 3.99 .5\nv 2.01 3.99 .5\n"
      "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvt 2 1\nvt 2 2\nvt 1 2\n"
      "f 1/1 2/2 3/3 4/4\nf 5/3 6/5 7/6 8/7\n";

  MaterialProperties propertiesOf(const std::string& statements) {
    write("m.mtl", "newmtl m\n" + statements);
    options.properties = true;
    VoxelizeOptions withMaterials = onUnitGrid();
    withMaterials.channels.add(Channel::kMaterial);
    return voxelize(load(squares), withMaterials)->info().detailsOf(1).properties;
  }
};

TEST_F(Maps, EachTileOfAUdimSetHasItsOwnImage) {
  for (const char* name : {"t.1001.png", "t.u1_v1.png"}) write(name, encodePng(Image(3, 3, kBlue)));
  for (const char* name : {"t.1012.png", "t.u2_v2.png"}) write(name, read("a.png"));
  for (const std::string token : {"<UDIM>", "<udim>", "%(UDIM)d", "<UVTILE>"}) {
    write("m.mtl", "newmtl m\nKd 0 1 0\nmap_Kd t." + token + ".png\n");
    EXPECT_EQ(picture(voxels(squares)), "BBRGBBRGBBBWBBBW") << token;
  }
  EXPECT_EQ(
      output("voxelize m.obj --depfile d -o m.svt; grep -o 't\\.u[^ :]*' d | sort -u | xargs"),
      "t.u1_v1.png t.u2_v2.png");
  output("rm t.u2_v2.png");
  EXPECT_EQ(picture(cellsOf(voxelize(load(squares), onUnitGrid()))), "BBGGBBGGBBGGBBGG");
  EXPECT_NE(warnings.find("'t.u2_v2.png': not found"), std::string::npos) << warnings;
}

TEST_F(Maps, TilesShareTheMapsThatAreNotTiled) {
  for (const char* name : {"t.1001.png", "t.1012.png"}) write(name, encodePng(Image(1, 1, kBlue)));
  write("m.mtl", "newmtl m\nmap_Kd t.<UDIM>.png\nmap_d -imfchan r a.png\n");
  Image upperHalf(1, 2, {0, 0, 0});
  upperHalf.at(0, 0) = kRed;
  write("a.png", encodePng(upperHalf));
  EXPECT_EQ(picture(voxels(squares)).substr(12), "....");
}

TEST_F(Maps, StatementsGiveProperties) {
  EXPECT_EQ(propertiesOf("Ns 250\nd 1\nTr 0\nKe 0 0 0\n"), MaterialProperties{});
  EXPECT_EQ(propertiesOf("Tr 1\n"), MaterialProperties{});
  EXPECT_EQ(propertiesOf("d 0\n"), MaterialProperties{});
  EXPECT_EQ(propertiesOf("Tr 0.75\n").opacity, 0.25);
  EXPECT_EQ(propertiesOf("d 0,5\nTr 0.9\nKe 3 0 0\nPm 1\nPr 0.25\n"),
            (MaterialProperties{0.5F, {3, 0, 0}, 1, 0.25F}));
  write("grey.png", encodePng(Image(1, 1, {51, 51, 51})));
  const MaterialProperties mapped = propertiesOf("Pm 0\nmap_Pm grey.png\nmap_Pr grey.png\n");
  EXPECT_NEAR(mapped.metal, 0.2, 1e-4);
  EXPECT_NEAR(mapped.roughness, 0.2, 1e-4);
}

}  // namespace
}  // namespace voxpipe::test
