#include <algorithm>

#include "mesh_io/reading.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;
using Stl = Reading;
using Ply = Reading;

TEST_F(Stl, ReadsTextAndBinaryAlike) {
  const std::vector<Facet> facets = boxFacets(0.25, 3.75);
  std::string text = "solid vertex 1 2 3\r\n";
  std::string binary = "solid, but binary";
  binary.resize(80, ' ');
  appendBinary(binary, 12);
  for (const Facet& facet : facets) {
    text += " FACET normal nan 0 0\r\n  outer loop\r\n";
    appendBinary(binary, glm::vec3(0));
    for (const Vec3& corner : facet) {
      text += fmt::format("\tvertex {:e} {} {}\r\n", corner.x, corner.y, corner.z);
      appendBinary(binary, glm::vec3(corner));
    }
    text += "  endloop\r\n endfacet\r\n";
    binary += "\0\0"s;
  }
  EXPECT_EQ(facetsOf(load(text + "endsolid")), facets);
  EXPECT_EQ(facetsOf(load(binary)), facets);
  EXPECT_EQ(voxels(std::string(binary).replace(0, 5, "\0\0\0\0\0"s)).size(), 64);
  EXPECT_EQ(voxels(std::string(binary).replace(0, 4, "ply ")).size(), 64);
  load(text);
  EXPECT_NE(warnings.find("endsolid"), std::string::npos);
  expectRefused(binary.substr(0, binary.size() - 1), "declares 12 triangles and holds 11");
  expectRefused(text.substr(0, text.size() - 30), "truncated");
  expectRefused("solid\nfacet normal 0 0 0\nvertex 1 nan 3\n", "m.obj:3: 'nan'");
  expectRefused(binary.replace(96, 4, "\0\0\xc0\x7f"s), "not finite");
}

constexpr std::array<std::array<float, 4>, 4> kCorners{
    {{0.01F, 0.01F, 0, 0}, {3.99F, 0.01F, 1, 0}, {3.99F, 3.99F, 1, 1}, {0.01F, 3.99F, 0, 1}}};

/// A square with UVs and green vertices, after an element that is of no interest.
std::string square(const std::string& format, const std::string& comment) {
  std::string bytes =
      "ply\nformat " + format + " 1.0\n" + comment +
      "element edge 1\nproperty list uchar short ends\nelement vertex 4\nproperty float "
      "x\nproperty float y\n"
      "property double z\nproperty float s\nproperty float t\nproperty uchar red\nproperty uchar "
      "green\n"
      "property uchar blue\nelement face 1\nproperty list uint8 int vertex_indices\nend_header\n";
  const auto put = [&](auto number) {
    std::string raw(bytesOf(number));
    if (format == "binary_big_endian") std::ranges::reverse(raw);
    bytes += format == "ascii" ? fmt::format("{} ", number) : raw;
  };
  const auto item = [&](auto... numbers) {
    (put(numbers), ...);
    if (format == "ascii") bytes += '\n';
  };
  using Byte = std::uint8_t;
  item(Byte{2}, short{0}, short{1});
  for (const auto& [x, y, s, t] : kCorners) item(x, y, 0.5, s, t, Byte{0}, Byte{255}, Byte{0});
  item(Byte{4}, 0, 1, 2, 3);
  return bytes;
}

TEST_F(Ply, ReadsTextAndBothByteOrders) {
  for (const char* format : {"ascii", "binary_little_endian", "binary_big_endian"}) {
    const std::string plain = square(format, "");
    EXPECT_EQ(picture(voxels(plain)), std::string(16, 'G')) << format;
    EXPECT_EQ(picture(voxels(square(format, "comment TextureFile a.png\n"))), kUpright) << format;
    expectRefused(plain.substr(0, plain.size() - 4), "truncated");
    expectRefused(square(format, "property\xc2\xa0 float w\n"), "parted by plain spaces");
  }
}

TEST_F(Ply, ReadsFaceColoursAndChecksEveryNumber) {
  const auto file = [](const std::string& count, const std::string& face) {
    return "ply\r\nformat ascii 1.0\r\nelement vertex " + count +
           "\r\nproperty float x\r\nproperty float y\r\nproperty float z\r\n"
           "element face 1\r\nproperty list uchar int vertex_index\r\nproperty float "
           "red\r\nproperty float green\r\nproperty float blue\r\n"
           "end_header\r\n0.2 0.2 0.5\r\n0.8 0.2 0.5\r\n0.2 0.8 0.5\r\n" +
           face;
  };
  EXPECT_EQ(picture(voxels(file("3", "3 0 1 2 0 0 1"))), "............B...");
  EXPECT_EQ(picture(voxels(file("3", "3 0 1 2 0 255 0"))), "............G...");
  load(file("3", "3 0 1 2 0 0 1\r\n3 2 1 0 0 0 1"));
  EXPECT_NE(warnings.find("data follows"), std::string::npos);
  expectRefused(file("3", "3 0 1 3 0 0 1"), "m.obj:16: a face uses vertex 3");
  expectRefused(file("3", "3 0 1 2 0 0 1 7"), "more numbers");
  expectRefused(file("4000000000", "3 0 1 2 0 0 1"), "more than the file has room for");
}

TEST_F(Ply, AFlagOfTypeBoolIsOneByte) {
  const Mesh mesh = load(
      "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty bool seen\n"
      "property uchar x\nproperty uchar y\nproperty uchar z\nelement face 1\n"
      "property list uchar uchar vertex_indices\nend_header\n" +
      std::string("\1\1\1\1\1\5\1\1\1\1\7\1\3\0\1\2", 16));
  EXPECT_EQ(mesh.positions.at(2), Vec3(1, 7, 1));
}

TEST_F(Ply, OtherPointCloudsAreRefusedByName) {
  for (const std::string start : {"# .PCD v0.7 - Point Cloud Data file format\n", ""}) {
    const std::string cloud = start + "VERSION 0.7\nFIELDS x y z\nPOINTS 1\nDATA ascii\n1 2 3\n";
    EXPECT_TRUE(failsWith([&] { load(cloud); }, "a PCD point cloud"));
  }
  EXPECT_TRUE(failsWith([&] { load("LASF" + std::string(300, 0)); }, "save it as PLY"));
}

TEST_F(Ply, AlphaHasARangeOfItsOwn) {
  const Mesh mesh = load(
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
      "z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float alpha\n"
      "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
      "0 0 0 255 0 0 1\n1 0 0 0 0 9 0.2\n0 1 0 0 0 0 0\n3 0 1 2\n");
  EXPECT_EQ(mesh.colors[0], kRed);
  EXPECT_EQ(mesh.colors[1], (Color{0, 0, 9, 51}));
}

}  // namespace
}  // namespace voxpipe::test
