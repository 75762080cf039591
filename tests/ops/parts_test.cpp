#include "voxpipe/ops/parts.hpp"

#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/ops/paint.hpp"
#include "voxpipe/ops/pairs.hpp"

namespace voxpipe::test {
namespace {

std::vector<Cells> plainParts(Cells cells, Neighbours neighbours) {
  std::vector<Cells> parts;
  while (!cells.empty()) {
    Cells& part = parts.emplace_back();
    for (std::vector<Coord> pending{cells.begin()->first}; !pending.empty();) {
      auto taken = cells.extract(pending.back());
      pending.pop_back();
      if (taken.empty()) continue;
      Box::cube(Coord::all(-1), 3).forEach([&](Coord step) {
        if (neighbours == Neighbours::kFaces && glm::length(toVec3(step)) != 1) return;
        if (cells.contains(taken.key() + step)) pending.push_back(taken.key() + step);
      });
      part.insert(std::move(taken));
    }
  }
  return parts;
}

TEST(Parts, AreThoseOfAFloodFillFromTheLargestDown) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Random random(seed);
    Cells cells = seed == 0 ? blockOf({{0, 0, 0}, {63, 63, 64}}) : Cells();
    for (int i = 0; i < 900; ++i) cells[random.cell(-10, 9)] = random.value({Channel::kColor});
    const Tree tree = treeOf(cells);
    const Neighbours neighbours = seed % 2 == 0 ? Neighbours::kAll : Neighbours::kFaces;
    const std::vector<Cells> expected = plainParts(cells, neighbours);
    const Parts parts(tree, neighbours);
    ASSERT_EQ(parts.count(), expected.size());
    std::size_t lastSize = SIZE_MAX;
    for (std::size_t i = 0; i < parts.count(); ++i) {
      const Cells part = cellsOf(parts.take(i, i + 1));
      EXPECT_NE(std::ranges::find(expected, part), expected.end());
      EXPECT_LE(part.size(), std::exchange(lastSize, part.size()));
    }
    EXPECT_TRUE(parts.take(0, parts.count()) == tree);
  }
}

TEST(Parts, TakeTheirOwnSurface) {
  const Tree large = exactTree(Sphere{7.3}, {.centre = {-8.4, 0, 0}});
  const Tree small = exactTree(Cuboid{{4.6, 5, 5}}, {.centre = {2.9, 0, 0}});
  const Tree both = csg(SetOperation::kUnion, large, small);
  const Parts parts(both, Neighbours::kAll);
  ASSERT_EQ(parts.count(), 2);
  EXPECT_TRUE(parts.take(0, 1) == large);
  EXPECT_TRUE(parts.take(1, 2) == small);
}

std::vector<Stream> streamsOf(const Cells& a, const Cells& b) {
  std::vector<Stream> streams;
  for (const Cells* cells : {&a, &b}) streams.push_back(streamOf(treeOf(*cells)));
  return streams;
}

TEST(Paint, RecoloursWhereTheOtherIsAndKeepsTheShape) {
  Cells expected = randomCells(1);
  const Cells brush = randomCells(2);
  const Tree painted = collect(paint(streamsOf(expected, brush)));
  for (auto& [cell, value] : expected) {
    if (brush.contains(cell)) value = brush.at(cell);
  }
  EXPECT_TRUE(holds(painted, expected));
}

TEST(Paint, CutFacesTakeTheCuttersValues) {
  const Cells block = blockOf(Box::cube(Coord::all(-9), 18), kRed);
  const Cells rod = blockOf({{-2, -30, 0}, {3, 30, 7}}, kBlue);
  for (const bool subtracts : {true, false}) {
    Cells expected;
    for (const auto& [cell, value] : block) {
      if (rod.contains(cell) == subtracts) continue;
      expected[cell] = value;
      for (int direction = 0; direction < kDirectionCount; ++direction) {
        const Coord next = cell + stepOf(direction);
        if (block.contains(next) && rod.contains(next) == subtracts) {
          expected[cell] = Value::of(kBlue);
        }
      }
    }
    EXPECT_TRUE(
        holds(collect(csgFromCutter(subtracts ? SetOperation::kSubtract : SetOperation::kIntersect,
                                    streamsOf(block, rod))),
              expected));
  }
}

using EditPrograms = Scratch;

TEST_F(EditPrograms, SplitByPartAndMaterial) {
  output(
      "printf '0 0 0 ff0000\\n5 0 0 00ff00\\n6 1 0 00ff00\\n' > a.txt; voxsplit a.txt -o "
      "'p{}.svt'");
  EXPECT_EQ(output("for p in p*.svt; do voxinfo $p | awk '/^voxels/ {printf $2}'; done"), "21");
  EXPECT_EQ(output("voxsplit a.txt --largest 1 | cmp - p0.svt && voxsplit a.txt --neighbors 6 -o "
                   "'q{}.svt' && echo q*"),
            "q0.svt q1.svt q2.svt");
  write("m.obj", "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 4 4 0\nusemtl a/b\nf 1 2 3\nusemtl A_b\nf 2 4 3\n");
  EXPECT_EQ(output("voxelize -q m.obj -r 8 --with material,surface | voxsplit --by material -o "
                   "'m_{}.svt' && LC_ALL=C ls m_*"),
            "m_A_b.svt\nm_a_b_2.svt");
  expectFailure("voxsplit a.txt -o one.svt", 2, "{}");
  expectFailure("voxsplit a.txt --by material -o 'x{}.svt'", 1, "--with material");
}

TEST_F(EditPrograms, ACutThatRemovesNoVoxelTakesTheCuttersColourToo) {
  EXPECT_EQ(output("voxshape box --size 6,6,6 --with surface | csg subtract - --cut-from cutter "
                   "<(voxshape box --size 9,9,2 "
                   "--center 0,0,3.7 --color ff0000 --with surface) | voxconvert -q --to txt | "
                   "grep -ci ff0000"),
            "36");
}

TEST_F(EditPrograms, TurnCounterClockwiseByAnyAngle) {
  const std::string bar = "voxshape box --size 20,2,2 --with surface";
  const std::string farEnd =
      " | mesh --style sharp | awk '$1 == \"v\" && $2 > x {x = $2; y = $3} END {printf \"%.1f "
      "%.1f\", x, y}'";
  EXPECT_EQ(output(bar + " --rotate z30" + farEnd), "9.2 4.1");
  EXPECT_EQ(output(bar + " | translate --rotate z-30 --scale 2" + farEnd), "18.3 -8.3");
  EXPECT_EQ(output(bar + " --origin 7,3,0 | translate --world --rotate z30 --by 0.3,0,0" + farEnd),
            "9.5 4.1");
  EXPECT_EQ(output(bar + " | translate --rotate y45 --rotate y45 | cksum"),
            output(bar + " | translate --rotate y90 | cksum"));
  expectFailure("translate --rotate 30", 2, "z30");
  expectFailure("translate --scale 0", 2, "--scale");
  expectFailure(bar + " | translate --scale 1e5", 1, "limit");
  expectFailure("echo 0 0 0 | voxmorph dilate --by 1.5", 2, "whole number");
  expectFailure("csg union a b --cut-from cutter", 2, "intersect or subtract");
}

}  // namespace
}  // namespace voxpipe::test
