#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/voxel_io/minecraft/nbt.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

using namespace minecraft;

class Minecraft : public Scratch {
 protected:
  /// With 300 kinds of block, so that their numbers take two bytes and straddle longs.
  Minecraft() {
    const auto colorOf = [](int kind) {
      return Color{static_cast<std::uint8_t>(kind), static_cast<std::uint8_t>(kind / 256 * 200), 9};
    };
    std::string blocks;
    for (int kind = 0; kind < 300; ++kind) {
      blocks += fmt::format("{} minecraft:b{}\n", toHex(colorOf(kind)), kind);
    }
    write("blocks.txt", blocks);
    Random random(6);
    Box{{-5, 3, 60}, {6, 13, 72}}.forEach([&](Coord cell) {
      const int kind = random.between(0, 399);
      if (kind >= 300) return;
      cells[cell] = Value::of(colorOf(kind));
      listing += fmt::format("{} {} {} minecraft:b{}\n", cell.x + 5, cell.y - 3, cell.z - 60, kind);
    });
    Tree tree = treeOf(cells);
    tree.setGrid({0.1, {1, 2, 3}});
    saveTree(tree, path("t.svt"));
  }

  /// Runs JavaScript that has Schematic, `load(name)` and `save(name, base64)`.
  std::string nucleation(const std::string& script) const {
    write("script.mjs", R"(import fs from 'fs';
        const {Schematic} = await import(process.env.VOXPIPE_NUCLEATION + '/index.mjs');
        const load = name => Schematic.fromData(fs.readFileSync(name));
        const save = (name, base64) => fs.writeFileSync(name, Buffer.from(base64, 'base64'));)" +
                            script);
    return output("node script.mjs");
  }

  static Tree treeIn(const std::string& bytes) {
    return collect(readTree(ByteSource::fromMemory(bytes), {"schem"}));
  }

  static std::string row(int width, const std::string& palette, const std::string& data) {
    return compoundTag("Schematic", openArray(TagType::kBytes, "BlockData", data.size()) + data +
                                        intTag("Version", 2) + shortTag("Width", width) +
                                        shortTag("Height", 1) + shortTag("Length", 1) +
                                        compoundTag("Palette", palette));
  }

  Cells cells;
  std::string listing;
};

#define SKIP_WITHOUT_NUCLEATION()                   \
  if (std::getenv("VOXPIPE_NUCLEATION") == nullptr) \
  GTEST_SKIP() << "VOXPIPE_NUCLEATION is not "      \
                  "set"

TEST_F(Minecraft, BothFormatsKeepCellsAndGrid) {
  for (const std::string name : {"t.schem", "t.litematic"}) {
    output(
        fmt::format("voxconvert t.svt --blocks blocks.txt -o {0}; gzip -t <{0}\n"
                    "voxconvert {0} --blocks blocks.txt | cmp - t.svt",
                    name));
    EXPECT_EQ(
        output(fmt::format(
            "voxconvert {} --to schem | gunzip | grep -ao 'minecraft:b[0-9]*' | wc -l", name)),
        output("voxconvert t.svt --to txt | grep -v '#' | cut -d ' ' -f 4 | sort -u | wc -l"));
  }
}

TEST_F(Minecraft, NucleationReadsWhatIsWritten) {
  SKIP_WITHOUT_NUCLEATION();
  for (const std::string name : {"t.schem", "t.litematic"}) {
    output("voxconvert t.svt --blocks blocks.txt -o " + name);
    EXPECT_EQ(nucleation("const blocks = JSON.parse(load('" + name + R"(').getAllBlocksJson());
        blocks.sort((a, b) => a.z - b.z || a.y - b.y || a.x - b.x);
        for (const b of blocks) if (b.name != 'minecraft:air') console.log(b.x, b.y, b.z, b.name);)") +
                  '\n',
              listing)
        << name;
  }
}

TEST_F(Minecraft, WhatNucleationWritesIsReadAndKeepsItsStates) {
  SKIP_WITHOUT_NUCLEATION();
  nucleation(R"(const s = Schematic.create('s');
      s.setBlock(0, 0, 0, 'minecraft:red_concrete');
      s.setBlockFromString(3, 1, 2, 'minecraft:oak_stairs[facing=east,half=top]');
      save('3.schem', s.toSchematicB64());
      save('n.litematic', s.toLitematicB64());)");
  for (const std::string name : {"3.schem", "n.litematic"}) {
    EXPECT_EQ(output("voxconvert --to txt " + name + " | grep -v '#' | xargs"),
              "0 0 0 8e2121 3 1 2 a2834f")
        << name;
    output("translate --by 0,0,0 -o moved.litematic " + name +
           "; voxconvert moved.litematic -o moved.schem");
    EXPECT_EQ(nucleation("console.log(load('moved.schem').getBlockString(3, 1, 2));"),
              "minecraft:oak_stairs[facing=east,half=top]");
  }
}

TEST_F(Minecraft, RegionsOfNegativeSizeStartAtTheirLowCorner) {
  const auto region = [](const char* name, int x, int width, char cellBits) {
    return compoundTag(
        name, compoundTag("Position", intTag("x", x)) +
                  compoundTag("Size", intTag("x", width) + intTag("y", 1) + intTag("z", 1)) +
                  openList("BlockStatePalette", 2) + stringTag("Name", "minecraft:air") +
                  kEndOfCompound + stringTag("Name", "minecraft:white_wool") + kEndOfCompound +
                  openArray(TagType::kLongs, "BlockStates", 1) + std::string(7, 0) + cellBits);
  };
  const Value wool = Value::of({0xea, 0xec, 0xed});
  EXPECT_TRUE(holds(
      treeIn(compoundTag(
          "", compoundTag("Regions", region("a", 5, -3, 0b000001) + region("b", 2, 3, 0b010000)))),
      {{{3, 0, 0}, wool}, {{4, 0, 0}, wool}}));
}

TEST_F(Minecraft, ABlockThatIsNotListedIsGuessedOrNamed) {
  write("m.schem",
        row(3,
            intTag("minecraft:polished_andesite_slab[type=top]", 0) + intTag("mod:gadget", 1) +
                intTag("minecraft:cave_air", 2) + intTag("mod:unused", 3),
            {0, 1, 2}));
  const Outcome result = run("voxconvert m.schem --to txt | grep -v '#' | xargs");
  EXPECT_EQ(result.out, "0 0 0 888889 1 0 0 808080\n");
  EXPECT_NE(result.err.find("are grey: 'mod:gadget'; "), std::string::npos) << result.err;
  write("one.txt", "ffffff snow_block\n");
  EXPECT_EQ(output("voxconvert -q m.schem --blocks one.txt --to schem | gunzip | grep -ao "
                   "'minecraft:[a-z_]*' | xargs"),
            "minecraft:air minecraft:snow_block");
  write("bad.txt", "# blocks\n7d7d7d stone\nstone 7d7d7d\n");
  expectFailure("voxconvert t.svt --blocks bad.txt -o t.schem", 1, "bad.txt:3: ");
}

TEST_F(Minecraft, NamesWhatIsWrong) {
  const auto refuses = [](const std::string& bytes, const char* words) {
    return failsWith([&] { treeIn(bytes); }, words);
  };
  const std::string stone = intTag("stone", 0);
  EXPECT_TRUE(refuses(row(2, stone, {0, 5}), "block 5 is not in its palette"));
  EXPECT_TRUE(refuses(row(60000, stone, {0, 0}), "asks for 60000 blocks, and it holds 2"));
  EXPECT_TRUE(refuses(compoundTag("Schematic", openArray(TagType::kBytes, "Blocks", 0)), "MCEdit"));
  std::string nested;
  for (int i = 0; i < 600; ++i) nested += head(TagType::kCompound, "");
  EXPECT_TRUE(refuses(nested, "nested deeper"));
  output(
      "voxshape box --size 3,2,2 -o a.schem; voxconvert a.schem -o a.litematic; gunzip "
      "<a.litematic >plain");
  for (const char* name : {"a.schem", "a.litematic", "plain"}) {
    const std::string whole = read(name);
    for (std::size_t size = 2; size < whole.size(); ++size) {
      ASSERT_TRUE(refuses(whole.substr(0, size), "truncated")) << name << size;
    }
  }
  expectFailure("voxshape box --size 1300,1300,1300 -o big.schem", 1, "over the limit");
}

TEST_F(Minecraft, ALongBuildIsTheSameAtAnyThreadCount) {
  output(
      "voxshape torus --radius 500 --tube 12 --color 8e2121 -o ring.svt\n"
      "for j in 1 3; do voxconvert ring.svt -j $j -o $j.schem; done; cmp 1.schem 3.schem\n"
      "voxconvert 3.schem | cmp - ring.svt");
  EXPECT_EQ(output("voxinfo 1.schem --json | jq '.max[0] - .min[0] + 1'"), "1024");
}

}  // namespace
}  // namespace voxpipe::test
