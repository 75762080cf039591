#include "mesh_io/reading.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;

class Obj : public Reading {
 protected:
  const std::string corners = "v 0.25 0.25 0.5\nv 3.6 0.25 0.5\nv 0.25 3.6 0.5\n";
  const std::string triangle = corners + "f 1 2 3\n";

  static std::string quad(const std::string& library = "m.mtl", const std::string& material = "m",
                          int from = 0, int to = 1) {
    return fmt::format(
        "mtllib {0}\nusemtl {1}\nv 0.01 0.01 0.5\nv 3.99 0.01 0.5\nv 3.99 3.99 0.5\nv 0.01 3.99 "
        "0.5\n"
        "vt {2} {2}\nvt {3} {2}\nvt {3} {3}\nvt {2} {3}\nf 1/1 2/2 3/3 4/4\n",
        library, material, from, to);
  }

  std::string pictureWith(const std::string& statements) {
    write("m.mtl", "newmtl m\n" + statements);
    return picture(voxels(quad()));
  }
};

std::string replaced(std::string text, char from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, 1, to);
  }
  return text;
}

/// The ways that editors and exporters save the same text.
std::vector<std::string> savedForms(const std::string& text) {
  std::string wide;
  for (const char c : text) wide += std::string{c, '\0'};
  return {"\xef\xbb\xbf" + text,
          "\xff\xfe" + wide,
          "\xfe\xff\0"s + wide.substr(0, wide.size() - 1),
          wide,
          replaced(text, '\n', "\r\n"),
          replaced(text, '\n', "\r"),
          replaced(text, '\n', "\r\r\n"),
          replaced(text, ' ', "\t"),
          replaced(text, ' ', " \xc2\xa0"),
          replaced(text, '\n', "  \n\n  "),
          replaced(text, '\n', " # note\n"),
          "# C:\\art\\\n" + text,
          text.substr(0, text.size() - 1),
          text + "\x1a",
          text + "\0\0\0"s};
}

TEST_F(Obj, GivesTheSameHoweverItIsSaved) {
  const std::string library = "newmtl m\nKd 0.5 0.5 0.5\nmap_Kd a.png\n";
  write("m.mtl", library);
  for (const std::string& form : savedForms(quad())) {
    EXPECT_EQ(picture(voxels(form)), kUpright) << form;
  }
  for (const std::string& form : savedForms(library)) {
    write("m.mtl", form);
    EXPECT_EQ(picture(voxels(quad())), kUpright) << form;
  }
}

TEST_F(Obj, TakesEverySpellingOfATriangle) {
  const Mesh expected = load(triangle);
  for (const std::string& text :
       {corners + "f 1 2 \\\n3\n", corners + "f 1 2 3 # lid\n", corners + "f 1//0 2//0 3//0\n",
        corners + "f -3 -2 -1\n", corners + "f 1/ 2// +3\n",
        corners + "l 1 2\np 3\ng a b\ns off\nusemtl none\nF 1 2 3\n", "f 1 2 3\n" + corners,
        corners + "vn nan -1.#IND00 0\nf 1//1 2//1 3//1\n", replaced(triangle, '.', ","),
        "V 2.5e-1 .25 +0.5 1\nv 36E-01 0.250 5.e-1\nv 0.25, 3.6, 0.5\nf 1 2 3"s}) {
    EXPECT_EQ(voxels(text).size(), 10) << text;
    EXPECT_EQ(facetsOf(load(text)), facetsOf(expected)) << text;
  }
}

TEST_F(Obj, NamesTheLineOfAFault) {
  for (const char* line :
       {"f 0 1 2", "f 1 2 9", "f -9 -2 -1", "f 1 2 x", "f 1 2 99999999999", "f 1.5 2 3",
        "v nan 0 0", "v 1e999 0 0", "v 1 2", "v 1,2,3", "v1 2 3", "v 1 2 3x"}) {
    expectRefused(corners + line + "\nf 1 2 3\n", "m.obj:4: ");
  }
  expectRefused(corners + "vt 0 0\nf 1/1 2/1 \\\n3/2\n",
                "m.obj:5: a face uses texture coordinate 2");
  expectRefused(corners, "3 vertices but no faces");
  expectRefused("", "empty");
  expectRefused(read("a.png"), "PNG image");
  expectRefused("version https://git-lfs.github.com/spec/v1\n", "Git LFS");
}

TEST_F(Obj, ALargeFileIsOneMeshAcrossItsPieces) {
  constexpr int kCount = 70000;
  std::string text;
  for (int i = 0; i < kCount; ++i) {
    text +=
        fmt::format("v {0} 0 0\r\nv {0} 1 0\r\nv {0} 0 1\r\nusemtl m{1}\r\nf -3 \\\r\n{2} -1\r\n",
                    i, i / 1000, 3 * i + 2);
  }
  const Mesh mesh = load(text);
  ASSERT_EQ(mesh.triangles.size(), kCount);
  for (std::uint32_t i = 0; i < kCount; ++i) {
    ASSERT_EQ(mesh.triangles[i], (Corners{3 * i, 3 * i + 1, 3 * i + 2}));
    ASSERT_EQ(mesh.materialOf(i), i / 1000);
  }
  expectRefused(text + "v 1\r\n", fmt::format("m.obj:{}: ", 6 * kCount + 1));
}

TEST_F(Obj, CoversConcaveFacesOfAnySize) {
  const Cells arrow = voxels("v 0 0 0.5\nv 20 4 0.5\nv 0 8 0.5\nv 6 4 0.5\nf 1 2 3 4\n");
  EXPECT_FALSE(arrow.contains({1, 3, 0}));
  EXPECT_TRUE(arrow.contains({10, 3, 0}));
  std::string saw = "v 600 -1 0\nv 0 -1 0\n";
  std::string face = "f 1 2";
  for (int x = 0; x <= 600; ++x) {
    saw += fmt::format("v {} {} 0\n", x, x % 2 * 4);
    face += fmt::format(" {}", x + 3);
  }
  EXPECT_DOUBLE_EQ(areaOf(facetsOf(load(saw + face))), 600 * 3);
}

TEST_F(Obj, FillsDoubleSidedPolygons) {
  // A prism with six-sided ends; each face is given again from its other end.
  std::string text;
  for (int i = 0; i < 12; ++i) {
    text += fmt::format("v {} {} {}\n", std::array{0, 4, 8, 8, 4, 0}[i % 6],
                        std::array{1, 0, 1, 7, 8, 7}[i % 6], i / 6 * 8);
  }
  std::string front = "f 6 5 4 3 2 1\nf 7 8 9 10 11 12\n";
  std::string back = "f 2 3 4 5 6 1\nf 12 11 10 9 8 7\n";
  for (int i = 1; i <= 6; ++i) {
    front += fmt::format("f {} {} {} {}\n", i, i % 6 + 1, i % 6 + 7, i + 6);
    back += fmt::format("f {3} {2} {1} {0}\n", i, i % 6 + 1, i % 6 + 7, i + 6);
  }
  EXPECT_EQ(voxels(text + front).size(), 512);
  EXPECT_EQ(voxels(text + front + back).size(), 512);
}

TEST_F(Obj, ReadsVertexColours) {
  write("m.mtl", "newmtl m\nKd 0 0 1\n");
  for (const char* red : {"1 0 0", "255 0 0", "1.0 0.0 0.0 1.0"}) {
    const std::string text = fmt::format(
        "mtllib m.mtl\nusemtl m\nv 0.2 0.2 0.5 {0}\nv 0.8 0.2 0.5 {0}\nv 0.2 0.8 0.5 {0}\n"
        "v 3.2 0.2 0.5\nv 3.8 0.2 0.5\nv 3.2 0.8 0.5\nf 1 2 3\nf 4 5 6\n",
        red);
    EXPECT_EQ(picture(voxels(text)), "............R..B");
  }
}

TEST_F(Obj, FindsItsMaterials) {
  write("c:d/my paint.mtl", "newmtl wall\nKd 1 0 0\nnewmtl wall top\nKd 0 1 0\n");
  write("c:d/b.mtl", "newmtl Material #25\nKd 0 0 1\nnewmtl d\xe6k\nKd 1 0 0\n");
  for (const auto& [library, material, letter] : {std::tuple{"my paint.mtl", "wall top", 'G'},
                                                  {"my paint.mtl b.mtl", "Material #25", 'B'},
                                                  {"b.mtl my\\ paint.mtl", "wall", 'R'},
                                                  {"\"MY PAINT.MTL\"", "Wall", 'R'},
                                                  {".\\b.mtl", "d\xc3\xa6k", 'R'}}) {
    EXPECT_EQ(picture(voxels(quad(library, material), "c:d/m.obj")), std::string(16, letter))
        << library;
  }
}

TEST_F(Obj, FindsItsTextures) {
  write("Tex/b c.png", read("a.png"));
  for (const char* statement :
       {"map_Kd a.png", "map_kd A.PNG", "map_Kd tex\\b c.png", "map_Kd C:\\art\\a.png",
        "map_Kd /gone/tex/B C.png", "Kd 0 0 0\nmap_Kd -bm 1 -blendu off a.png",
        "d 1\nTr 0\nmap_Kd a.png", "Tr 1\nmap_Kd a.png"}) {
    EXPECT_EQ(pictureWith(statement), kUpright) << statement;
  }
  const Mesh mesh = load("mtllib m.mtl\n" + triangle + "usemtl m\nf 1 2 3\n");
  EXPECT_FALSE(mesh.materials[0].texture.image);
}

TEST_F(Obj, MapsItsTextures) {
  EXPECT_EQ(pictureWith("map_Kd -s 2 2 a.png"), "RGRGBWBWRGRGBWBW");
  EXPECT_EQ(pictureWith("map_Kd -o 0.5 a.png"), "GGRRGGRRWWBBWWBB");
  EXPECT_EQ(pictureWith("map_Kd -clamp on -s 2 2 1 a.png"), "RGGGRGGGRGGGBWWW");
  EXPECT_EQ(pictureWith("map_Kd a.png"), kUpright);
  EXPECT_EQ(picture(voxels(quad("m.mtl", "m", -1, 0))), kUpright);
  EXPECT_EQ(picture(voxels(quad("m.mtl", "m", 0, 2))), "RGRGBWBWRGRGBWBW");
  EXPECT_EQ(pictureWith("Kd 2.5 0 0"), pictureWith("Kd 255 0 0"));
  write("m.mtl", "newmtl m\nKd 0.5\nmap_Kd a.png\n");
  EXPECT_EQ(toHex(voxels("mtllib m.mtl\nusemtl m\n" + triangle).at({}).color()), "808080");
}

TEST_F(Obj, DecodesASharedTextureOnce) {
  write("m.mtl", "newmtl m\nmap_Kd a.png\nnewmtl n\nmap_Kd ./A.png\nmap_d a.png\n");
  options.alpha = true;
  const Mesh mesh = load(quad() + "usemtl n\nf 1/1 2/2 3/3\n");
  ASSERT_TRUE(mesh.materials[0].texture.image);
  EXPECT_EQ(mesh.materials[0].texture.image, mesh.materials[1].texture.image);
  EXPECT_EQ(mesh.materials[1].opacity.image->at(0, 0).a, 0);
}

TEST_F(Obj, WarnsOfWhatIsMissingAndGoesOn) {
  write("a.webp", "RIFF....WEBPVP8 ");
  write("a.ktx2", "\xabKTX 20\xbb");
  output("mkfifo pipe.png");
  for (const auto& [name, cause] : {std::pair{"gone.png", "not found"},
                                    {"a.ktx2", "KTX2 image; convert it with"},
                                    {"a.webp", "truncated"},
                                    {"pipe.png", "not a regular file"},
                                    {"file://x/y.png", "URL"}}) {
    write("m.mtl", fmt::format("newmtl m\nKd 0 1 0\nmap_Kd {}\n", name));
    EXPECT_EQ(picture(cellsOf(voxelize(load(quad()), onUnitGrid()))), std::string(16, 'G'));
    EXPECT_NE(warnings.find(name), std::string::npos) << warnings;
    EXPECT_NE(warnings.find(cause), std::string::npos) << warnings;
  }
  load(quad("gone.mtl"));
  EXPECT_NE(warnings.find("m.obj:1: material file 'gone.mtl': not found"), std::string::npos)
      << warnings;
  load(quad("m.mtl", "other"));
  EXPECT_NE(warnings.find("m.obj:2: material 'other'"), std::string::npos) << warnings;
}

TEST_F(Obj, StaysInsideTheAssetRoot) {
  write("upload/inside.png", read("a.png"));
  output("ln -s ../a.png upload/link.png; ln -s ../gone.png upload/broken.png");
  options.assetRoot = path("upload");
  for (const std::string& name :
       {"../a.png"s, "link.png"s, "broken.png"s, path("a.png").string(), "inside.png"s}) {
    write("upload/m.mtl", "newmtl m\nmap_Kd " + name);
    const bool isInside = name == "inside.png";
    EXPECT_EQ(load(quad(), "upload/m.obj").materials[0].texture.image != nullptr, isInside) << name;
    EXPECT_EQ(warnings.find("outside the asset root") == std::string::npos, isInside) << warnings;
  }
}

TEST_F(Obj, TheCorpusLoadsWithoutAFalseWarning) {
  SKIP_WITHOUT_CORPUS();
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(corpusFile(""))) {
    const std::string name = entry.path().filename();
    if (" .obj .stl .STL .ply .gltf .glb .3mf .3ds .DAE .off "s.find(
            " " + entry.path().extension().string() + " ") == std::string::npos) {
      continue;
    }
    warnings.clear();
    ++count;
    if (name == "point_cloud.obj") {
      EXPECT_TRUE(failsWith([&] { readMesh(entry.path(), options); }, "no faces"));
      continue;
    }
    VoxelizeOptions small;
    small.resolution = 32;
    EXPECT_GT(countOf(readMesh(entry.path(), options), small), 30) << name;
    // This one does use a material that its library lacks.
    EXPECT_EQ(warnings.empty(), name != "cube_usemtl.obj") << name << ": " << warnings;
  }
  EXPECT_GE(count, 20);
}

TEST_F(Obj, ANameMayEndInABackslash) {
  // In Shift-JIS, this character's second byte is one.
  write("m.mtl", "newmtl \x95\\\nKd 1 0 0\n");
  const Cells cells =
      voxels("mtllib m.mtl\no \x95\\\n" + corners + "g C:\\parts\\\nusemtl \x95\\\nf 1 2\\\n3\n");
  EXPECT_EQ(cells.size(), 10);
  EXPECT_EQ(cells.at({}).color(), kRed);
}

TEST_F(Obj, TakesTheOnlyMaterialIfItNamesNone) {
  const std::string file = "mtllib m.mtl\n" + triangle;
  EXPECT_EQ(voxels(file).at({}).color(), kWhite);
  write("m.mtl", "newmtl m\nKd 1 0 0\n");
  EXPECT_EQ(voxels(file).at({}).color(), kRed);
  EXPECT_EQ(voxels("usemtl (null)\n" + file).at({}).color(), kWhite);
  write("m.mtl", "newmtl m\nKd 1 0 0\nnewmtl n\n");
  EXPECT_EQ(voxels(file).at({}).color(), kWhite);
}

TEST_F(Obj, GoesOnFromOddColoursAndAbsentLists) {
  const Mesh mesh =
      load("v 0 0 0 255 0 0 1.0\nv 1 0 0 nan -nan NaN\nv 0 1 0\nf -3/-3 -2/-2 -1/-1\n");
  EXPECT_EQ(mesh.colors[0], kRed);
  EXPECT_EQ(mesh.colors[1], (Color{0, 0, 0}));
  EXPECT_FALSE(mesh.hasUvs(0));
  EXPECT_NE(warnings.find("m.obj:4: a face uses texture coordinates"), std::string::npos)
      << warnings;
}

}  // namespace
}  // namespace voxpipe::test
