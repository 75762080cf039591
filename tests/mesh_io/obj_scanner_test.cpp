#include "voxpipe/mesh_io/obj/obj_scanner.hpp"

#include <sstream>

#include "mesh_io/reading.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/obj/tinyobj.hpp"

namespace voxpipe::test {
namespace {

using ObjScanner = Reading;

std::string randomNumber(Random& random) {
  const auto digits = [&](int most) {
    std::string text(static_cast<std::size_t>(random.between(1, most)), '0');
    for (char& digit : text) digit = static_cast<char>('0' + random.between(0, 9));
    return text;
  };
  std::string text =
      (random.between(0, 1) == 0 ? "-" : "") + digits(random.between(0, 5) == 0 ? 15 : 3);
  if (random.between(0, 5) > 0) text += '.' + digits(random.between(0, 2) == 0 ? 30 : 9);
  if (random.between(0, 5) == 0) text += fmt::format("e{:+03}", random.between(-40, 9));
  return text;
}

TEST_F(ObjScanner, ReadsNumbersToTheBitAsTinyobjloaderDoes) {
  Random random(1);
  std::string text;
  for (int i = 0; i < 20000; ++i) {
    text += fmt::format("v {} {} {}\n", randomNumber(random), randomNumber(random),
                        randomNumber(random));
  }
  std::vector<double> wanted;
  tinyobj::callback_t callbacks;
  callbacks.vertex_cb = [](void* user, double x, double y, double z, double /*w*/) {
    for (const double number : {x, y, z}) {
      static_cast<std::vector<double>*>(user)->push_back(obj::correctlyRounded(number));
    }
  };
  std::istringstream stream(text);
  tinyobj::LoadObjWithCallback(stream, callbacks, &wanted);
  ASSERT_EQ(wanted.size(), 60000);

  obj::LineScanner line;
  const char* at = text.c_str();
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (i % 3 == 0) at = line.scan(at);
    ASSERT_NE(at, nullptr) << i;
    ASSERT_EQ(line.numbers[i % 3], wanted[i]) << i;
  }
}

TEST_F(ObjScanner, GivesTheSameMeshWhicheverLinesItTakes) {
  Random random(2);
  std::array<std::string, 3> texts;
  const auto add = [&](const std::string& line) {
    // A tab makes it a line for tinyobjloader.
    const std::string tabbed = replaced(line, " ", "\t");
    texts[0] += line;
    texts[1] += tabbed;
    texts[2] += random.between(0, 3) == 0 ? tabbed : line;
  };
  // Enough for several pieces, so that relative indices reach into earlier ones.
  for (int count = 1; count <= 3000; ++count) {
    const Vec3 point = random.point(-9, 9);
    add(fmt::format("v {:.6f} {:.3f} {:.9f}{}\r\n", point.x, point.y, point.z,
                    count % 5 == 0 ? " 0.25 1 0.5" : ""));
    add(fmt::format("vt {:.4f} {:.4f}\nvn 0 {:.2f} 1\n", point.x, point.y, point.z));
    if (count % 700 == 0) add(fmt::format("usemtl m{}\n", count));
    std::string face = "f";
    const int form = random.between(0, 3);
    for (int corners = random.between(3, 5); corners > 0; --corners) {
      const int index =
          random.between(1, count) * (count > 1500 && random.between(0, 1) == 0 ? -1 : 1);
      face += fmt::format(
          fmt::runtime(std::array{" {0}", " {0}/{0}", " {0}//{0}", " {0}/{0}/{0}"}[form]), index);
    }
    add(face + '\n');
  }
  const Mesh scanned = load(texts[0]);
  ASSERT_EQ(scanned.positions.size(), 3000);
  for (const std::string& text : std::span(texts).subspan(1)) {
    const Mesh mesh = load(text);
    EXPECT_TRUE(mesh.positions == scanned.positions && mesh.uvs == scanned.uvs &&
                mesh.normals == scanned.normals && mesh.colors == scanned.colors);
    EXPECT_TRUE(mesh.triangles == scanned.triangles && mesh.triangleUvs == scanned.triangleUvs &&
                mesh.triangleNormals == scanned.triangleNormals &&
                mesh.triangleMaterials == scanned.triangleMaterials);
  }
}

}  // namespace
}  // namespace voxpipe::test
