#include <cstdlib>
#include <set>

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxel_io/vox_bytes.hpp"
#include "voxpipe/geometry/image.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;
using Exchange = Scratch;

Tree readBack(const std::string& bytes) { return collect(readTree(ByteSource::fromMemory(bytes))); }

/// One voxel, at the low corner of a model of 3 x 4 x 1, with colour 36 of the default palette.
std::string voxFile(const std::string& scene) {
  return voxOf(voxChunk("SIZE", words(3, 4, 1)) + voxChunk("XYZI", words(1, 36 << 24)) + scene);
}

TEST_F(Exchange, CellsColoursAndGridSurviveARoundTrip) {
  const Cells cells = randomCells(1);
  Tree tree = treeOf(cells);
  tree.setGrid({0.1, {1.25, 0, -7}});
  for (const std::string format : {"vox", "gox", "qb", "txt"}) {
    saveTree(tree, path("t." + format));
    EXPECT_TRUE(loadTree(path("t." + format)) == tree) << format;
    saveTree(Tree(tree.info()), path("empty." + format));
    EXPECT_TRUE(loadTree(path("empty." + format)).empty()) << format;
  }
  Cells near = randomCells(2, {});
  std::erase_if(near, [](const auto& entry) {
    return !Box::cube(Coord::all(-30), 60).contains(entry.first);
  });
  saveTree(treeOf(near, {}), path("t.binvox"));
  EXPECT_TRUE(loadTree(path("t.binvox")) == treeOf(near, {}));
}

TEST_F(Exchange, VoxPlacesRotatesAndHides) {
  const auto transform = [](int id, int child, int layer, const std::string& frame) {
    return voxChunk("nTRN", words(id, 0, child, -1, layer, 1) + frame);
  };
  const std::string moved = pair("_t", "10 20 30");
  const std::string scene = transform(0, 1, -1, words(0)) +
                            voxChunk("nGRP", words(1, 0, 3, 2, 3, 4)) +
                            transform(2, 5, 0, words(1) + moved) +
                            transform(3, 5, 0, words(2) + moved + pair("_r", "17")) +
                            transform(4, 5, 1, words(0)) + voxChunk("nSHP", words(5, 0, 1, 0, 0)) +
                            voxChunk("LAYR", words(1, 1) + pair("_hidden", "1") + words(-1));
  // In the file's own axes these are (9, 18, 30) and (11, 19, 30).
  EXPECT_TRUE(holds(readBack(voxFile(scene)),
                    {{{9, 30, -19}, Value::of(kRed)}, {{11, 30, -20}, Value::of(kRed)}}));

  EXPECT_TRUE(failsWith([&] { readBack(voxFile(transform(0, 0, -1, words(0)))); }, "cycle"));
  std::string doubling;
  for (int i = 0; i < 40; ++i) doubling += voxChunk("nGRP", words(i, 0, 2, i + 1, i + 1));
  EXPECT_TRUE(
      failsWith([&] { readBack(voxFile(doubling + voxChunk("nSHP", words(40, 0, 1, 0, 0)))); },
                "placed nodes"));
}

TEST_F(Exchange, BinvoxAndQbFollowTheirLayouts) {
  EXPECT_TRUE(holds(
      readBack("#binvox 2\ndim 2 2 2\ntranslate 4 0 0\nscale 4\ndata\n\0\1\x0a\1\0\0\0\4\1\1\0\1"s),
      {{{2, 1, 0}, {}}, {{3, 0, 1}, {}}}));
  const std::string matrix = "\1m" + words(2, 1, 1, -5, 0, 3);
  EXPECT_TRUE(holds(readBack(words(257, 1, 1, 0, 1, 1) + matrix + words(0xff, 0x010000ff)),
                    {{{-4, 0, -4}, Value::of(kBlue)}}));
  EXPECT_TRUE(failsWith([&] { readBack(words(257, 0, 0, 1, 0, 1) + matrix + words(2, 3, -1, 6)); },
                        "past the end"));
  EXPECT_TRUE(failsWith(
      [&] { readBack(words(257, 0, 0, 1, 0, 1) + matrix + words(6) + matrix + words(6)); },
      "bytes follow"));
  EXPECT_TRUE(failsWith(
      [&] {
        readBack(words(257, 0, 0, 1, 0, 1) + "\0"s +
                 words(60000, 60000, 1, 0, 0, 0, 2, 3600000000, -1, 6));
      },
      "limit"));
  EXPECT_TRUE(
      failsWith([&] { readBack("#binvox 1\ndim 99999 99999 99999\ndata\n\1\xff"); }, "truncated"));
}

TEST_F(Exchange, ACutOffFileNamesTheOffset) {
  for (const std::string format : {"vox", "gox", "qb", "binvox"}) {
    saveTree(treeOf(blockOf({{-3, 0, 0}, {2, 1, 4}})), path("t." + format));
    const std::string bytes = read("t." + format);
    for (std::size_t length = 8; length < bytes.size(); ++length) {
      ASSERT_TRUE(failsWith([&] { readBack(bytes.substr(0, length)); }, "memory: offset "))
          << format << length;
    }
  }
}

TEST_F(Exchange, TxtTakesWhatPeopleSave) {
  const Cells expected{{{1, -2, 3}, Value::of(kRed)}};
  for (const char* text :
       {"1 -2 3 ff0000", "\xef\xbb\xbf# note\r\n\r\n 1\t-2  +3 #FF0000 # red\r\n",
        "x;y;z;color\n\"1\",\"-2\",3;ff0000\n", "1 -2 3\n1 -2 3 ff0000"}) {
    EXPECT_TRUE(holds(readBack(text), expected)) << text;
  }
  for (const std::string line :
       {"1 2", "1 2 3.5", "1 2 3 red", "1 2 3 255 0 0", "1 2 3000000000"}) {
    EXPECT_TRUE(failsWith([&] { readBack("0 0 0\n" + line); }, "memory:2: ")) << line;
  }
}

TEST_F(Exchange, WritesArraysSlicesAndAtlases) {
  write("in.txt",
        "0 0 0 ff0000\n2 1 0 00ff00\n16 0 3 ff0000\n18 1 3 00ff00\n32 0 0 ff0000\n34 1 0 00ff00\n");
  output(
      "voxconvert in.txt -o a.npy; voxconvert in.txt --to slices -o layers; voxconvert in.txt --to "
      "atlas -o atlas.png");
  const std::string npy = read("a.npy");
  EXPECT_TRUE(npy.starts_with(
      "\x93NUMPY\x01\0\x76\0{'descr': '|u1', 'fortran_order': False, 'shape': (35, 2, 4, 4), }"s));
  EXPECT_EQ(npy.size(), 128 + 35 * 2 * 4 * 4);
  EXPECT_EQ(fromBytes<Color>(npy.substr(128 + ((18 * 2 + 1) * 4 + 3) * 4)), kGreen);

  EXPECT_EQ(output("ls layers"), "0000.png\n0001.png");
  EXPECT_EQ(decodeImage(read("layers/0001.png"), "").at(18, 3), kGreen);
  EXPECT_EQ(output("jq -c '[.tiles, .columns, .blocks[].tile, .blocks[2].position]' atlas.json"),
            "[2,2,0,1,0,[32,0,0]]");
  EXPECT_EQ(decodeImage(read("atlas.png"), "").at(64 + 2 + 16, 4 * 3), kGreen);
}

TEST_F(Exchange, SaysWhatAFormatCannotHold) {
  expectFailure("voxshape sphere --radius 3 --with normal -o a.vox", 0, "normal");
  expectFailure("voxshape sphere --radius 3 --color ff0000 -o a.binvox", 0, "color");
  expectFailure("voxshape sphere --radius 3 --center 0,2000,0 -o a.vox", 0, "editor");
  write("far.txt", "0 0 0\n100000 100000 100000\n");
  for (const std::string name : {"b.binvox", "b.npy", "b --to slices"}) {
    expectFailure("voxconvert far.txt -o " + name, 1, "over the limit");
  }
  for (const std::string name : {"b.vox", "b.gox", "b.qb"}) {
    expectFailure("voxshape box --size 4096,4096,4096 -o " + name, 1, "over the limit");
  }
  EXPECT_EQ(output("ls"), "a.binvox\na.vox\nfar.txt");
}

TEST_F(Exchange, QuantizesCloselyAndMapsOntoGivenPalettes) {
  Cells cells;
  Box::cube({}, 24).forEach([&](Coord c) {
    cells[c] = Value::of({static_cast<std::uint8_t>(100 + 4 * c.x),
                          static_cast<std::uint8_t>(60 + 4 * c.y),
                          static_cast<std::uint8_t>(50 + 4 * c.z)});
  });
  saveTree(treeOf(cells), path("t.vox"));
  std::set<std::string> colors;
  double error = 0;
  for (const auto& [cell, value] : cellsOf(loadTree(path("t.vox")))) {
    const auto parts = [](Color color) { return Vec3(color.r, color.g, color.b); };
    colors.insert(toHex(value.color()));
    error += glm::distance(parts(value.color()), parts(cells.at(cell).color())) /
             static_cast<double>(cells.size());
  }
  EXPECT_EQ(colors.size(), 255);
  EXPECT_LT(error, 9) << "an even lattice of 255 colours in this cube has 7.3";

  Image swatches(3, 1);
  swatches.pixels = {kBlue, kRed, kWhite};
  write("p.png", encodePng(swatches));
  write("p.gpl", "GIMP Palette\r\nName: p\r\n#\r\n0 0 255 blue\r\n255   0   0\r\n255 255 255\r\n");
  write("p.hex", "0000ff\n#FF0000\nffffff");
  for (const std::string name : {"p.png", "p.gpl", "p.hex"}) {
    EXPECT_EQ(output("echo '0 0 0 c02010' | voxconvert --palette " + name +
                     " -o p.vox; voxconvert p.vox --to txt"),
              "0 0 0 ff0000");
    EXPECT_EQ(read("p.vox")[63], 2) << "the palette keeps its order";
  }
}

TEST_F(Exchange, TheCorpusGivesItsKnownFigures) {
  SKIP_WITHOUT_CORPUS();
  const auto load = [](const char* name) {
    return loadTree(corpusFile("voxels") / name,
                    [](const std::string& text) { ADD_FAILURE() << text; });
  };
  EXPECT_EQ(countVoxels(load("chr_knight.vox")), 398);
  EXPECT_EQ(countVoxels(load("chr_sol.vox")), 294);
  EXPECT_EQ(countVoxels(load("qubicle.qb")), 708);
  const Tree scene = load("test_multiple_model_scene.vox");
  EXPECT_EQ(countVoxels(scene), 12926);
  EXPECT_EQ(boundsOf(scene), (Box{{23, 6, -92}, {128, 21, 13}}));
  const Tree chair = load("chair.binvox");
  EXPECT_EQ(countVoxels(chair), 1002);
  EXPECT_DOUBLE_EQ(chair.info().grid.size * 32, 41.133);
  EXPECT_FALSE(load("test.gox").brick({-1, 0, 0}).isEmpty()) << "its first block is at -16,-16,0";
}

TEST_F(Exchange, GoxelListsTheSameVoxels) {
  if (std::getenv("VOXPIPE_GOXEL") == nullptr) GTEST_SKIP() << "VOXPIPE_GOXEL is not set";
  output(
      "voxelize $DATA/toadstool.obj -r 21 | translate --by -9,-3,5 | csg union - <(echo 30 1 -2 "
      "123456) --resample -o a.vox; voxconvert a.vox -o a.gox");
  std::vector<std::string> names{path("a.vox"), path("a.gox")};
  if (!corpusFile("").empty()) names.push_back(corpusFile("voxels/test.gox"));
  for (const std::string& name : names) {
    ASSERT_EQ(run("rm -f theirs.txt; HOME=$PWD xvfb-run -a \"$VOXPIPE_GOXEL\" '" + name +
                  "' -e theirs.txt")
                  .status,
              0);
    EXPECT_EQ(output("grep -v '^#' theirs.txt | sort"),
              output("voxconvert '" + name +
                     "' --to txt | awk '!/^#/ {print $1, -1 - $3, $2, $4}' | sort"));
    EXPECT_EQ(output("voxconvert theirs.txt --to txt"),
              output("voxconvert '" + name + "' --to txt | grep -v '^#'"));
  }
}

TEST_F(Exchange, GoxelsTextStandsUpright) {
  const std::string column = "\r\n0 0 0 ff0000\r\n0 0 1 ff0000\r\n";
  EXPECT_TRUE(holds(readBack("# Goxel 0.11.0" + column), blockOf({{0, 0, -1}, {0, 1, -1}}, kRed)));
  EXPECT_TRUE(holds(readBack("# Goxel next" + column), blockOf({{0, 0, 0}, {0, 0, 1}}, kRed)));
}

TEST_F(Exchange, AMalformedColourOrColumnIsNoComment) {
  for (const char* line :
       {"1 2 3 #ff0000ff", "1 2 3 #f00", "1 2 3 #ff00g0", "1,,3,123456", ";2;3;123456", "#N/A,2,3",
        "#DIV/0! 2 3", "#WERT!;2;3", "1 2 3 #REF!", "1.000 2 3", "1.5 2 3"}) {
    EXPECT_TRUE(failsWith([&] { readBack(line); }, "memory:1: ")) << line;
  }
  EXPECT_TRUE(holds(readBack("#NOTE\n#TODO!\n#WHY?\n1.0,2e+00,3,,\n1 2, 3 #added later"),
                    blockOf(Box::cube({1, 2, 3}, 1))));
  for (const char* text : {"#Name\n#00f", "#Name\nff0000 0000ff"}) {
    EXPECT_TRUE(failsWith([&] { readPalette(*ByteSource::fromMemory(text)); }, "memory:2: "))
        << text;
  }
}

TEST_F(Exchange, APaletteKeepsAlphaAndGetsNoNewColours) {
  saveTree(treeOf(blockOf(Box::cube({}, 1), {250, 9, 9, 64})), path("a.svt"));
  output("voxconvert a.svt --palette <(echo ff0000) -o a.svt");
  EXPECT_TRUE(holds(loadTree(path("a.svt")), blockOf(Box::cube({}, 1), {255, 0, 0, 64})));
  EXPECT_EQ(output(R"(printf '%s\n' {1..8}0{1..8}0{1..8}0 >p.hex; awk '{print NR, 0, 0, $1}' p.hex |
      voxconvert --palette p.hex --to vox | voxconvert --to txt | cut -d' ' -f4 | grep -cxFf p.hex)"),
            "512");
}

TEST_F(Exchange, ADamagedOrEndlessGoxIsRefused) {
  std::string gox = output("voxshape sphere --radius 5 | voxconvert --to gox");
  gox[gox.find("IDAT") + 30] ^= 4;
  EXPECT_TRUE(
      failsWith([&] { readBack(gox); }, "offset 16: cannot decode the image: it is damaged"));
  constexpr int kCount = (1 << 22) + 1;
  const std::string layer = words(kCount) + std::string(std::size_t{20} * kCount, 0);
  EXPECT_TRUE(failsWith(
      [&] { readBack("GOX " + words(2) + "LAYR" + words(layer.size()) + layer + words(0)); },
      "over the limit of 4194304"));
}

}  // namespace
}  // namespace voxpipe::test
