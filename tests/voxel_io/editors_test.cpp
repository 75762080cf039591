// What the files of voxel editors hold beside colours: slots, materials, parts and frames.

#include <set>

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxel_io/vox_bytes.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

/// The contents of a vox file's chunks with this id.
std::vector<std::string> chunksOf(const std::string& file, const std::string& id) {
  std::vector<std::string> found;
  for (std::size_t at = 20; at < file.size();) {
    const auto size = fromBytes<std::uint32_t>(file.substr(at + 4, 4));
    if (file.substr(at, 4) == id) found.push_back(file.substr(at + 12, size));
    at += 12 + size;
  }
  return found;
}

std::set<int> slotsIn(const std::string& file) {
  std::set<int> slots;
  for (const std::string& voxels : chunksOf(file, "XYZI")) {
    for (std::size_t at = 7; at < voxels.size(); at += 4) slots.insert(voxels[at] & 255);
  }
  return slots;
}

/// A row of voxels along x.
std::string modelOf(const std::vector<int>& slots) {
  std::string voxels = words(slots.size());
  for (int x = 0; const int slot : slots) voxels += words(x++ | slot << 24);
  return voxChunk("SIZE", words(slots.size(), 1, 1)) + voxChunk("XYZI", voxels);
}

std::string matl(int slot, const std::map<std::string, std::string>& keys) {
  std::string content = words(slot, keys.size());
  for (const auto& [key, value] : keys) content += pair(key, value);
  return voxChunk("MATL", content);
}

/// Slot n is (n, 0, 0); but 9 is as 1, and 200 is white.
std::string palette() {
  std::string entries;
  for (int slot = 1; slot <= 256; ++slot) {
    entries += words(slot == 200 ? -1 : 0xff000000 | (slot == 9 ? 1 : slot & 255));
  }
  return voxChunk("RGBA", entries);
}

std::string placed(int id, const std::string& attributes, int model, const std::string& move) {
  return voxChunk("nTRN", words(id) + attributes + words(id + 1, -1, 0, 1, 1) + pair("_t", move)) +
         voxChunk("nSHP", words(id + 1, 0, 1, model, 0));
}

std::string rootOver(const std::vector<int>& children) {
  return voxChunk("nTRN", words(0, 0, 1, -1, -1, 1, 0)) +
         voxChunk("nGRP", words(1, 0, children.size()) + std::string(bytesOf(children)));
}

std::string named(const std::string& name) { return words(1) + pair("_name", name); }

class Editors : public Scratch {
 protected:
  Editors() {
    write(
        "a.vox",
        voxOf(modelOf({1, 9, 57, 200}) + palette() +
              matl(57, {{"_type", "_glass"}, {"_trans", "0.75"}, {"_ri", "1.7"}, {"_metal", "1"}}) +
              matl(200, {{"_type", "_emit"}, {"_emit", "0.5"}, {"_flux", "2"}}) +
              matl(3, {{"_type", "_metal"}, {"_metal", "0.8"}}) + voxChunk("NOTE", words(0))));
  }

  std::string propertiesIn(const std::string& name) const {
    return output("voxconvert --with material " + name +
                  " | voxinfo --json | jq -c '[.properties[] | map(.)]'");
  }
};

TEST_F(Editors, VoxKeepsItsSlotsAndMaterials) {
  for (const std::string way :
       {"voxconvert a.vox -o b.vox", "translate a.vox --rotate y90 -o b.vox",
        "csg union a.vox a.vox -o b.vox",
        "voxconvert a.vox --with material | voxmorph extrude --along y | voxconvert -o b.vox",
        "mkdir s; cp a.vox s/b.vox; voxbake s out --to vox; mv out/b.vox ."}) {
    output(way);
    EXPECT_EQ(slotsIn(read("b.vox")), (std::set{1, 9, 57, 200})) << way;
    for (const std::string id : {"RGBA", "MATL", "NOTE"}) {
      EXPECT_TRUE(
          std::ranges::is_permutation(chunksOf(read("b.vox"), id), chunksOf(read("a.vox"), id)))
          << way << id;
    }
  }
  EXPECT_EQ(output("voxconvert a.vox | voxinfo --json | jq -c .channels"), R"(["color"])");
}

TEST_F(Editors, OnlyTheKeysOfAMaterialsTypeCount) {
  EXPECT_EQ(propertiesIn("a.vox"), "[[0.25,[0,0,0],0,0.1],[1,[2,2,2],0,1]]");
  write("old.vox", voxOf(modelOf({1, 2}) +
                         matl(1, {{"_type", "_metal"}, {"_weight", "0.5"}, {"_rough", "0.25"}}) +
                         matl(2, {{"_emit", "1"}})));
  EXPECT_EQ(propertiesIn("old.vox"), "[[1,[0,0,0],0.5,0.25]]");
}

TEST_F(Editors, NewColoursTakeUnusedSlots) {
  output("csg union a.vox <(echo 9 9 9 00ff00) -o b.vox");
  EXPECT_EQ(slotsIn(read("b.vox")), (std::set{1, 2, 9, 57, 200}));
  EXPECT_EQ(output("voxconvert b.vox --to txt"),
            output("csg union a.vox <(echo 9 9 9 00ff00) | voxconvert --to txt"));
}

TEST_F(Editors, PropertiesSurviveWhereColoursAreQuantized) {
  const std::vector<MaterialDetails> details{{}, {{0.5F, {}, 0, 0.25F}}, {{1, {}, 0.75F, 0.5F}}};
  Cells cells;
  Random random(1);
  Box::cube({}, 12).forEach([&](Coord cell) {
    cells[cell] = Value{{0xff000000 | static_cast<std::uint32_t>(random.between(0, 0xffffff))}};
    cells[cell].setMaterial(cell.x % 3);
  });
  const Tree plain = treeOf(cells, {Channel::kColor, Channel::kMaterial});
  TreeInfo info = plain.info();
  info.details = details;
  saveTree(collect(mapRegions(streamOf(plain), info)), path("many.vox"));
  const Tree back =
      collect(readTree(ByteSource::open(path("many.vox")), {"", ignoreWarning, true}));
  EXPECT_EQ(slotsIn(read("many.vox")).size(), 255);
  back.forEachVoxel([&](Coord cell, const Value& value) {
    ASSERT_TRUE(back.info().detailsOf(value.material()).properties ==
                details[cell.x % 3].properties);
  });
}

TEST_F(Editors, NamedPartsStay) {
  write("parts.vox",
        voxOf(modelOf({1, 2}) + rootOver({2, 4}) + placed(2, named("head"), 0, "0 0 5") +
              placed(4, named("body"), 0, "0 0 0")));
  output(
      "voxconvert parts.vox -o b.vox; voxconvert b.vox --with material -o c.qb; translate c.qb "
      "--by 1,0,0 -o d.qb");
  EXPECT_EQ(chunksOf(read("b.vox"), "XYZI").size(), 2);
  EXPECT_NE(read("b.vox").find(pair("_name", "head")), std::string::npos);
  EXPECT_NE(read("d.qb").find("\4head" + words(2, 1, 1, 0, 5, -1)), std::string::npos);
  EXPECT_NE(read("d.qb").find("\4body" + words(2, 1, 1, 0, 0, -1)), std::string::npos);

  // The note of the grid must not take a part's name.
  output("lod d.qb -o e.qb");
  EXPECT_EQ(
      output(
          "voxconvert e.qb --with material | voxinfo --json | jq -c '[.voxel_size, .materials]'"),
      R"([2,{"body":1,"head":1}])");
}

TEST_F(Editors, WhatIsLostIsSaid) {
  write("over.vox", voxOf(modelOf({1, 2}) + rootOver({2, 4}) + placed(2, named("a"), 0, "0 0 0") +
                          placed(4, named("b"), 0, "1 0 0")));
  expectFailure("voxconvert over.vox -o b.vox", 0, "overlap, and the 1 voxels");
  write("hidden.vox", voxOf(modelOf({1}) + rootOver({2}) +
                            placed(2, words(1) + pair("_hidden", "1"), 0, "0 0 0")));
  expectFailure("voxconvert hidden.vox -o b.vox", 0, "hidden parts are left out");
  output("voxconvert over.vox -o b.svt; mesh over.vox -o b.glb; lod over.vox -o b.vox");
  expectFailure("voxconvert a.vox --with material -o b.qb", 0, "left out: material");
}

TEST_F(Editors, Frame0IsTheOneNumbered0) {
  const auto key = [](const char* frame, const char* move) {
    return words(2) + pair("_f", frame) + pair("_t", move);
  };
  const std::string file = voxOf(
      modelOf({1}) + modelOf({36}) + rootOver({2}) +
      voxChunk("nTRN", words(2, 0, 3, -1, 0, 2) + key("7", "10 0 0") + key("0", "3 0 0")) +
      voxChunk("nSHP", words(3, 0, 2, 0, 1) + pair("_f", "7") + words(1, 1) + pair("_f", "0")));
  EXPECT_TRUE(holds(loadTree(write("k.vox", file)), {{{3, 0, -1}, Value::of(kRed)}}));
  expectFailure("voxconvert k.vox -o b.vox", 0, "all but frame 0");
  for (std::size_t length = 1; length < file.size(); ++length) {
    EXPECT_TRUE(failsWith(
        [&] {
          readTree(ByteSource::fromMemory(file.substr(0, length)), {"vox", ignoreWarning, true});
        },
        "offset"))
        << length;
  }
}

TEST_F(Editors, RealFilesKeepTheirVoxelsAndPalettes) {
  SKIP_WITHOUT_CORPUS();
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(corpusFile("voxels"))) {
    const std::string extension = entry.path().extension();
    if (extension != ".vox" && extension != ".qb") continue;
    output(fmt::format("voxconvert -q '{}' -o copy{}", entry.path().native(), extension));
    const std::string before = contentOf(entry.path());
    EXPECT_TRUE(loadTree(path("copy" + extension)) == loadTree(entry.path())) << entry.path();
    if (extension == ".qb") continue;
    EXPECT_TRUE(std::ranges::includes(slotsIn(before), slotsIn(read("copy.vox"))));
    EXPECT_EQ(chunksOf(read("copy.vox"), "MATL"), chunksOf(before, "MATL")) << entry.path();
    ++count;
  }
  EXPECT_GE(count, 3);
}

}  // namespace
}  // namespace voxpipe::test
