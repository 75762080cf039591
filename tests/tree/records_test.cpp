#include "voxpipe/tree/records.hpp"

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxel_io/vox_bytes.hpp"
#include "voxpipe/tree/material_table.hpp"
#include "voxpipe/tree/select.hpp"

namespace voxpipe::test {
namespace {

TreeInfo decoded(const std::string& bytes) {
  TreeInfo info{{}, {}, {"", "glass"}};
  BinaryReader reader(bytes, "header");
  decodeRecords(reader, info);
  validate(info);
  return info;
}

TEST(Records, AreAsTheFormatSays) {
  constexpr int kOne = 0x3f800000;
  constexpr int kHalf = 0x3f000000;
  const std::string plain = words(kOne, 0, 0, 0, 0, kOne) + '\0' + words(0);
  const std::string glass = words(kHalf, kOne, 0, 0, kOne, kHalf) + '\7' + words(4) + "pane";
  const std::string materials = "MATS" + words(62) + plain + glass;
  const std::string palette = "VOXP" + words(3) + "abc";
  const TreeInfo info{{}, {}, {"", "glass"}, {{}, {{0.5F, {1, 0, 0}, 1, 0.5F}, "pane", 7}}, "abc"};
  EXPECT_EQ(encodeRecords(info), materials + palette);
  EXPECT_TRUE(decoded(materials + palette) == info);

  for (std::size_t length = 1; length < materials.size(); ++length) {
    EXPECT_TRUE(failsWith([&] { decoded(materials.substr(0, length)); }, "header: offset"));
  }
  EXPECT_TRUE(failsWith([&] { decoded(palette + materials); }, "not sorted"));
  EXPECT_TRUE(failsWith([&] { decoded("NEXT" + words(0)); }, "a newer voxpipe"));
  EXPECT_TRUE(failsWith([&] { decoded("MATS" + words(62) + glass + plain); }, "unnamed"));
  EXPECT_TRUE(failsWith([&] { decoded("MATS" + words(62) + plain + words(-1) + glass.substr(4)); },
                        "out of range"));
}

TEST(MaterialTable, KeepsApartThoseThatDifferUnderOneName) {
  const MaterialDetails glass{{.opacity = 0.5F}};
  MaterialTable table;
  const std::array numbers{table.add("b", {}), table.add("b", glass), table.add("b.2", {}),
                           table.add("b", glass), table.add("a", {})};
  TreeInfo info;
  const std::vector<std::uint32_t> indices = table.storeIn(info);
  std::string names;
  for (const std::uint32_t number : numbers) names += info.materials[indices[number]] + ' ';
  EXPECT_EQ(names, "b b.3 b.2 b.3 a ");
  EXPECT_TRUE(info.detailsOf(indices[numbers[1]]) == glass);
}

TEST(Select, KeepsJustTheVoxelsInABoxOrWithAValue) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    const Cells cells = randomCells(seed);
    const Tree tree = treeOf(cells);
    Random random(seed);
    Box box;
    for (int i = 0; i < 3; ++i) {
      box.include(
          std::next(cells.begin(), random.between(0, static_cast<int>(cells.size()) - 1))->first);
    }
    Cells inBox = cells;
    std::erase_if(inBox, [&](const auto& entry) { return !box.contains(entry.first); });
    Tree result(tree.info());
    for (const auto& [key, region] : tree.regions()) {
      result.setRegion(key, clipped({key, region}, box));
    }
    EXPECT_TRUE(holds(result, inBox)) << seed;

    const auto isDark = [](const Value& value) { return value.color().r < 128; };
    Cells dark = cells;
    std::erase_if(dark, [&](const auto& entry) { return !isDark(entry.second); });
    EXPECT_TRUE(holds(selected(tree, isDark), dark)) << seed;
  }
}

}  // namespace
}  // namespace voxpipe::test
