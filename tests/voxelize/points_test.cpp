#include "mesh_io/reading.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

class Clouds : public Reading {
 protected:
  Clouds() { options.points = Points::kIfCloud; }

  Cells points(std::string_view bytes) {
    Cells cells = cellsOf(voxelizePoints(load(bytes), onUnitGrid()));
    EXPECT_EQ(warnings, "") << bytes;
    return cells;
  }

  static Mesh randomCloud(int count, double reach) {
    Random random(5);
    Mesh cloud;
    for (int i = 0; i < count; ++i) {
      cloud.positions.push_back(glm::round(random.point(-reach, reach) * 64.0) / 64.0);
      cloud.colors.emplace_back(random.value({Channel::kColor}).color());
      cloud.colors.back()->a = 255;
    }
    return cloud;
  }

  const Cells redAndBlue{{{0, 1, 2}, Value::of(kRed)}, {{-4, 0, 0}, Value::of(kBlue)}};
};

TEST_F(Clouds, EveryFormatGivesTheSameVoxels) {
  for (const char* bytes : {
           "0.5 1.5 2.5 255 0 0\n-3.5 0.5 0.5 0 0 255\n",
           "\xef\xbb\xbf# a\r\n0,5\t1,5\t2,5\t1 0 0\r\n\r\nnan nan nan 0 0 0\r\n-3,5 0,5 0,5 0 0 1",
           ",x,y,z,red,green,blue\n0,0.5,1.5,2.5,255,0,0\n1,-3.5,0.5,0.5,0,0,255\n",
           "Z (m),label,X (m),Y (m),b,g,r\n2.5,oak,0.5,1.5,0,0,255\n0.5,car,-3.5,0.5,255,0,0\n",
           "//X Y Z R G B Scalar field\n0.5 1.5 2.5 255 0 0 7\n-3.5 0.5 0.5 0 0 255 9\n",
           "0.5, 1.5, 2.5, 65535, 0, 0\n-3.5, 0.5, 0.5, 0, 0, 65535\n",
           "id;red;green;blue;x;y;z\n1;255;0;0;0.5;1.5;2.5\n2;0;0;255;-3.5;0.5;0.5\n",
           "//X,Y,Z,R,G,B\n0.5,1.5,2.5,255,0,0\n-3.5,0.5,0.5,0,0,255\n",
           "1\n0.5 1.5 2.5 -900 255 0 0\n1\n-3.5 0.5 0.5 17 0 0 255\n",
           "0.5 1.5 2.5 255 0 0 255\n-3.5 0.5 0.5 0 0 255 255\n",
           "0.5 1.5 2.5 0 -1 0 255 0 0\n-3.5 0.5 0.5 0.6 0.8 0 0 0 255\n",
           "0.5 1.5 2.5 255 0 0 0 -1 0\n-3.5 0.5 0.5 0 0 255 0.6 0.8 0\n",
           "Scan 7\nx,y,z,r,g,b\nm,m,m,,,\n0.5,1.5,2.5,255,0,0\n,,,,,\n-3.5,0.5,0.5,0,0,255\n",
           "x,y,z,r,g,b\n,7,7,1,1,1\n0.5,1.5,2.5,255,0,0\n-3.5,0.5,0.5,0,0,255\n",
           "v 0.5 1.5 2.5 1 0 0\nv -3.5 0.5 0.5 0 0 1\n",
           "COFF 2 0 0\n0.5 1.5 2.5 255 0 0 255\n-3.5 0.5 0.5 0 0 255 255\n",
       }) {
    EXPECT_TRUE(points(bytes) == redAndBlue) << bytes;
  }
  const auto ply = [](const char* type, const char* red, const char* green, const char* blue) {
    return fmt::format(
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty "
        "float z\n"
        "property {0} {1}\nproperty {0} {2}\nproperty {0} {3}\nend_header\nnan nan nan 0 0 0\n",
        type, red, green, blue);
  };
  EXPECT_TRUE(points(ply("uchar", "red", "green", "blue") +
                     "0.5 1.5 2.5 255 0 0\n-3.5 0.5 0.5 0 0 255\n") == redAndBlue);
  EXPECT_TRUE(points(ply("float", "f_dc_0", "f_dc_1", "f_dc_2") +
                     "0.5 1.5 2.5 2 -2 -2\n-3.5 0.5 0.5 -2 -2 2\n") == redAndBlue);
  EXPECT_TRUE(
      load("\"Points:0\",\"Points:1\",\"Points:2\",\"i\",\"laser\",\"angle\"\n1,2,3,100,1,20\n")
          .colors.empty());
  load("id,a,b,c\n1,2,3,4\n");
  EXPECT_NE(warnings.find("names no x, y and z"), std::string::npos) << warnings;
  const Mesh withNormals = load("0 0 0 0 -1 0\n1 1 1 0.6 0.8 0\n");
  EXPECT_TRUE(withNormals.colors.empty());
  EXPECT_EQ(withNormals.normals.at(0), glm::vec3(0, -1, 0));
}

TEST_F(Clouds, AnObjOfBareVerticesMayBeAMeshThatWasCutOff) {
  std::string bare = "v 0.5 0.5 0.5\nv 1.5 0.5 0.5\n";
  expectRefused(bare, "2 vertices but no faces");
  EXPECT_EQ(points(bare + "p 1 2\n").size(), 2);
  for (int i = 0; i < 6; ++i) bare += bare;
  expectRefused(bare + "l 1 2\n", "--points");
  EXPECT_EQ(load(bare).positions.size(), 128);
  EXPECT_NE(warnings.find("taken for a cloud"), std::string::npos);
  write("m.obj", bare + "v 9 9 9\nf 1 2 129\n");
  EXPECT_EQ(output("voxelize m.obj --points -s 1 | voxinfo --json | jq .voxels"), "3");
}

TEST_F(Clouds, AFaultInALongFileIsNamedByItsLine) {
  std::string text = "x y z\r\n";
  for (int i = 0; i < 400'000; ++i) text += "1.25 2.5 3.75\r\n";
  EXPECT_EQ(load(text).positions.size(), 400'000);
  expectRefused(text + "1.25 2", "m.obj:400002: '1.25 2' is not 3 numbers");
  expectRefused("x,y,z\n#N/A,2,3\n4,5,6\n7,8,9\n", "m.obj:2: ");
  expectRefused("1 2 3\n4 5 6\n7 8 x\n", "m.obj:3: ");
  const std::string whole = "0.5 1.5 2.5 255 0 0\n-3.5 0.5 0.5 0 0 9";
  for (std::size_t size = whole.find('-') + 1; size < whole.size(); ++size) {
    expectRefused(whole.substr(0, size), "m.obj:2: ");
  }
}

TEST_F(Clouds, ACellTakesItsNearestPointOrTheMean) {
  const Mesh cloud = randomCloud(5000, 6);
  std::map<Coord, std::pair<double, Color>> nearest;
  std::map<Coord, ColorMean> means;
  for (std::size_t i = 0; i < cloud.positions.size(); ++i) {
    const glm::ivec3 low(glm::floor(cloud.positions[i]));
    const Coord cell{low.x, low.y, low.z};
    const std::pair own(glm::distance(cloud.positions[i], toVec3(cell) + 0.5),
                        cloud.colors[i].value_or(kWhite));
    if (!nearest.contains(cell) || own.first < nearest[cell].first) nearest[cell] = own;
    means[cell].add(own.second);
  }
  for (const Filter filter : {Filter::kNearest, Filter::kAverage}) {
    Cells expected;
    for (const auto& [cell, mean] : means) {
      expected[cell] = Value::of(filter == Filter::kNearest ? nearest[cell].second : mean.mean());
    }
    VoxelizeOptions chosen = onUnitGrid();
    chosen.filter = filter;
    EXPECT_TRUE(holds(collect(voxelizePoints(cloud, chosen)), expected));
  }
}

TEST_F(Clouds, AFittedGridOrBoundsHoldTheirFarSides) {
  write("m.xyz", "0 0 0\n1 1 1\n");
  EXPECT_EQ(output("voxelize m.xyz -r 8 | voxinfo --json | jq -c '[.voxels, .max]'"),
            "[2,[7,7,7]]");
  write("m.xyz", "0 0 0\n1 1 1\n1.01 0 0\n1e300 0 0\n");
  EXPECT_EQ(
      output("voxelize m.xyz -r 8 --bounds 0,0,0,1,1,1 | voxinfo --json | jq -c '[.voxels, .max]'"),
      "[2,[7,7,7]]");
  expectFailure("echo 1 2 3 | voxelize", 1, "give -s SIZE");
  expectFailure("voxelize m.xyz -s 1", 1, "coordinate limit");
}

TEST_F(Clouds, ShardsShareNoRegionAndMakeTheWhole) {
  const Mesh cloud = randomCloud(2000, 900);
  Cells joined;
  for (int index = 0; index < 3; ++index) {
    VoxelizeOptions part = onUnitGrid();
    part.shard = {index, 3};
    Cells cells = cellsOf(voxelizePoints(cloud, part));
    EXPECT_NEAR(static_cast<double>(cells.size()), 667, 100);
    joined.merge(cells);
    EXPECT_TRUE(cells.empty());
  }
  EXPECT_TRUE(holds(collect(voxelizePoints(cloud, onUnitGrid())), joined));
}

}  // namespace
}  // namespace voxpipe::test
