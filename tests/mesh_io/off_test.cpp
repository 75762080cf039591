#include "mesh_io/reading.hpp"
#include "voxpipe/core/binary.hpp"

namespace voxpipe::test {
namespace {

class Off : public Reading {
 protected:
  const std::string corners = "0.01 0.01 0.5\n3.99 0.01 0.5\n3.99 3.99 0.5\n0.01 3.99 0.5\n";

  static std::string binarySquare() {
    std::string bytes = "OFF BINARY\n";
    const auto add = [&](auto... numbers) {
      (appendBinary(bytes, __builtin_bswap32(std::bit_cast<std::uint32_t>(numbers))), ...);
    };
    add(4, 1, 0, 0.01F, 0.01F, 0.5F, 3.99F, 0.01F, 0.5F, 3.99F, 3.99F, 0.5F, 0.01F, 3.99F, 0.5F);
    add(4, 0, 1, 2, 3, 3, 1.0F, 0.0F, 0.0F);
    return bytes;
  }
};

TEST_F(Off, ReadsEveryFormOfTheHeader) {
  for (const std::string header : {"OFF\n4 1 0\n", "OFF4 1 0\n", "# note\n\nOFF 4 1 4 # counts\n",
                                   "\xef\xbb\xbfOFF\r\n4 1 0\r\n", "nOFF\n3\n4 1 0\n"}) {
    EXPECT_EQ(picture(voxels(header + corners + "4 0 1 2 3")), std::string(16, 'W')) << header;
  }
  EXPECT_EQ(voxels("4OFF 3 1 0\n.5 .5 1 2\n7.2 .5 1 2\n.5 7.2 1 2\n3 0 1 2\n").size(), 10);
}

TEST_F(Off, ColoursComeFromFacesOrVertices) {
  for (const std::string color : {"255 0 0", "1.0 0 0 1"}) {
    EXPECT_EQ(picture(voxels("OFF 4 1 0\n" + corners + "4 0 1 2 3 " + color)),
              std::string(16, 'R'));
  }
  EXPECT_EQ(picture(voxels(binarySquare())), std::string(16, 'R'));
  const Mesh mesh = load(
      "CNOFF 3 1 0\n0 0 0 0 0 1 255 0 0 255\n1 0 0 0 0 1 0 255 0 255\n0 1 0 0 0 1 0 0 255 255\n3 0 "
      "1 2");
  EXPECT_EQ(mesh.colors, (std::vector<std::optional<Color>>{kRed, kGreen, kBlue}));
  EXPECT_EQ(mesh.normals[2], glm::vec3(0, 0, 1));
}

TEST_F(Off, AConcaveFaceCoversItsOwnArea) {
  EXPECT_NEAR(areaOf(facetsOf(load("OFF 4 1 0\n0 0 0\n20 4 0\n0 8 0\n6 4 0\n4 0 1 2 3\n"))), 56,
              1e-9);
}

TEST_F(Off, NamesWhatIsWrong) {
  expectRefused("OFF 4 1 0\n" + corners + "3 0 1 4\n", "m.obj:6: a face uses vertex 4");
  expectRefused("OFF 999999999 1 0\n", "truncated");
  expectRefused("OFF 3 1 0\n0 0 nan\n", "m.obj:2: 'nan'");
  for (const std::string& whole : {"OFF 4 1 0\n" + corners + "4 0 1 2 3", binarySquare()}) {
    for (std::size_t size = 0; size < whole.size(); ++size) {
      expectRefused(whole.substr(0, size), "m.obj");
    }
  }
}

}  // namespace
}  // namespace voxpipe::test
