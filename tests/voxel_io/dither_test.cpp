#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/voxel_io/common/recolor.hpp"

namespace voxpipe::test {
namespace {

using Dither = Scratch;

TEST_F(Dither, EverySquareOfFourAcrossAnyAxisKeepsTheLight) {
  const Palette palette(std::vector{Color{0, 0, 0}, kWhite, kRed});
  for (const int sixteenths : {0, 1, 3, 8, 13, 16}) {
    const std::uint8_t grey = toSrgb(sixteenths / 16.0);
    const Cells cells = cellsOf(withPalette(
        treeOf(blockOf(Box::cube(Coord::all(-9), 19), {grey, grey, grey})), palette, true));
    for (int axis = 0; axis < 3; ++axis) {
      for (int level = -9; level < 10; ++level) {
        Box square = Box::cube({-3, 1, 2}, 4);
        square.min[axis] = square.max[axis] = level;
        int whites = 0;
        square.forEach([&](Coord cell) { whites += cells.at(cell).color() == kWhite ? 1 : 0; });
        ASSERT_EQ(whites, sixteenths) << axis << ' ' << level;
      }
    }
  }
}

TEST_F(Dither, AVoxelDependsOnlyOnItsOwnColourAndCell) {
  const Palette palette(std::vector{Color{0, 0, 0}, kWhite, kRed, kGreen, kBlue});
  const Cells cells = randomCells(2);
  const Tree whole = withPalette(treeOf(cells), palette, true);
  const Cells found = cellsOf(whole);
  EXPECT_TRUE(holds(whole, found));
  for (std::size_t i = 0; const auto& [cell, value] : cells) {
    if (i++ % 997 != 0) continue;
    ASSERT_TRUE(cellsOf(withPalette(treeOf({{cell, value}}), palette, true)).at(cell) ==
                found.at(cell));
  }
}

TEST_F(Dither, ReachesPalettesBlocksAndVox) {
  write("p.hex", "000000\nffffff\n");
  write("b.txt", "000000 coal_block\nffffff minecraft:snow_block\n");
  const std::string cube = "voxshape box --size 4,4,4 --color bcbcbc --dither ";
  const std::string count = " --to txt | grep -c ffffff";
  EXPECT_EQ(output(cube + "--palette p.hex | voxconvert" + count), "32");
  EXPECT_EQ(output(cube + "--blocks b.txt -o c.schem; voxconvert c.schem --blocks b.txt" + count),
            "32");
  output(
      "voxelize $DATA/toadstool.obj -r 90 --filter average -o t.svt; voxconvert t.svt -o "
      "plain.vox\n"
      "for j in 1 3; do voxconvert t.svt --dither -j $j -o $j.vox; done");
  EXPECT_TRUE(read("1.vox") == read("3.vox"));
  EXPECT_FALSE(read("1.vox") == read("plain.vox"));
  expectFailure(cube, 2, "--dither needs");
}

}  // namespace
}  // namespace voxpipe::test
