#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/apron.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/leaf_columns.hpp"
#include "voxpipe/tree/mask_ops.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/tree/tree_builder.hpp"

namespace voxpipe::test {
namespace {

constexpr Box kSlots = Box::cube({}, 8);

Mask randomMask(Random& random, int percent = 50) {
  Mask mask;
  for (int i = 0; i < kSlotCount; ++i) {
    if (random.between(0, 99) < percent) mask.set(i);
  }
  return mask;
}

bool has(const Mask& mask, Coord slot) {
  return kSlots.contains(slot) && mask.test(slotIndex(slot));
}

TEST(Mask, WordOperationsMatchBitByBit) {
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    std::array<Mask, 8> masks;
    std::array<const Mask*, 8> group{};
    for (int i = 0; i < 8; ++i) {
      group[i] = &(masks[i] = randomMask(random, round % 2 == 0 ? 50 : 85));
    }
    const Mask& mask = masks[0];
    const Coord by = random.cell(-8, 8);
    const Coord start = random.cell(0, 7);
    const Box box{random.cell(-2, 4), random.cell(3, 10)};
    kSlots.forEach([&](Coord at) {
      const Coord from = at + start;
      ASSERT_EQ(has(shifted(mask, by), at), has(mask, at - by));
      ASSERT_EQ(has(cutOut(group, start), at),
                has(masks[from.x / 8 + from.y / 8 * 2 + from.z / 8 * 4], from & 7));
      ASSERT_EQ(has(Mask::of(box), at), box.contains(at));
      ASSERT_EQ(has(doubled(mask), at), has(mask, at >> 1));
      int children = 0;
      Box::cube(at * 2, 2).forEach([&](Coord child) { children += has(mask, child) ? 1 : 0; });
      for (const int least : {1, 4, 8}) ASSERT_EQ(has(halved(mask, least), at), children >= least);
    });
    EXPECT_EQ(Mask::of(box).bounds().min, (box & kSlots).empty() ? Box{}.min : (box & kSlots).min);
  }
}

TEST(Leaf, HasOneFormHoweverItIsBuilt) {
  Random random(2);
  for (int round = 0; round < 400; ++round) {
    std::vector<Value> values(static_cast<std::size_t>(random.between(1, 4)));
    for (Value& value : values) {
      value = random.between(0, 3) == 0 ? Value{} : random.value(kAllChannels);
    }
    LeafBuilder mixed;
    std::map<int, Value> expected;
    for (int step = random.between(1, 5); step > 0; --step) {
      const Value value = values[random.between(0, static_cast<int>(values.size()) - 1)];
      const Mask cells = randomMask(random, random.between(1, 110)) | Mask::of({{}, {}});
      const int way = random.between(0, 2);
      if (way == 0) mixed.fill(cells, value);
      if (way == 1) mixed.copy(*Leaf::filled(value), cells);
      cells.forEach([&](int index) {
        if (way == 2) mixed.set(index, value);
        expected[index] = value;
      });
    }
    LeafBuilder plain;
    for (const auto& [index, value] : expected) plain.set(index, value);
    const LeafRef leaf = mixed.build();
    ASSERT_TRUE(*leaf == *plain.build());
    ASSERT_EQ(leaf->mask().count(), std::ssize(expected));
    for (const auto& [index, value] : expected) ASSERT_EQ(leaf->value(index), value);
  }
}

TEST(Leaf, HasTheSameFormFromColumns) {
  Random random(5);
  LeafColumns columns;
  for (int round = 0; round < 3000; ++round) {
    const auto words =
        static_cast<unsigned>(round % 2 == 0 ? 1 << round % 6 : random.between(1, 63));
    const int kinds = 1 << random.between(0, 9);
    const auto valueOfKind = [&](Value value) {
      forEachBit(words, [&](int word) { value.words[word] = random.between(0, kinds); });
      return value;
    };
    const Value rest = valueOfKind({{7, 7, 7, 7, 7, 7}});
    const int setShare = random.between(1, 100);
    const int listedShare = random.between(0, 130);
    LeafBuilder builder;
    Mask listed;
    for (int index = 0; index < kSlotCount; ++index) {
      if (random.between(0, 99) >= setShare) continue;
      const bool isListed = random.between(0, 99) < listedShare;
      const Value value = isListed ? valueOfKind(rest) : rest;
      builder.set(index, value);
      if (!isListed) continue;
      forEachBit(words, [&](int word) { columns[word][listed.count()] = value.words[word]; });
      listed.set(index);
    }
    if (builder.mask().none()) continue;
    const LeafRef made = columns.build(builder.mask(), rest, listed, words);
    ASSERT_EQ(*made, *builder.build()) << round;
  }
}

TEST(Leaf, StoresTheInteriorOnce) {
  Random random(3);
  LeafBuilder builder;
  builder.fill(kFullMask, Value::of({1, 2, 3}));
  for (int index = 0; index < 64; ++index) builder.set(index, random.value({Channel::kColor}));
  EXPECT_EQ(builder.build()->storedWords().size(), 64);
}

TEST(Accessor, MatchesAMapAndLeavesSnapshotsAlone) {
  Cells cells = randomCells(4, kAllChannels);
  Tree tree = treeOf(cells, kAllChannels);
  const Cells original = cells;
  const Tree snapshot = tree;
  Accessor accessor(tree);
  ReadAccessor reader(tree);
  Random random(5);
  for (int step = 0; step < 5000; ++step) {
    const Coord cell = random.cell(-10, 10) + Coord{64, -64, 512} * (step % 2);
    ASSERT_EQ(reader.get(cell), cells.contains(cell) ? std::optional(cells[cell]) : std::nullopt);
    if (random.between(0, 1) == 0) {
      accessor.set(cell, cells[cell] = random.value(kAllChannels));
    } else {
      accessor.erase(cell);
      cells.erase(cell);
    }
    ASSERT_EQ(reader.isSet(cell), cells.contains(cell));
  }
  EXPECT_TRUE(holds(tree, cells));
  EXPECT_TRUE(holds(snapshot, original));
  EXPECT_EQ(tree.region({-1, 1, 0}).node(), snapshot.region({-1, 1, 0}).node());
  for (const auto& entry : cells) accessor.erase(entry.first);
  EXPECT_TRUE(tree.empty());
  EXPECT_TRUE(failsWith([&] { accessor.set({kCoordLimit, 0, 0}); }, "coordinate limit"));
}

TEST(Accessor, SplitsTilesAndJoinsThemAgain) {
  Tree tree({{}, {Channel::kColor}});
  tree.setRegion({-1, 0, 0}, Region::filled(Value::of(kRed)));
  const Tree before = tree;
  Accessor accessor(tree);
  accessor.erase({-100, 7, 300});
  EXPECT_EQ(countVoxels(tree), 512 * 512 * 512 - 1);
  EXPECT_EQ(summarize(streamOf(tree)).leaves, 1);
  accessor.set({-100, 7, 300}, Value::of(kRed));
  EXPECT_TRUE(tree == before);
}

TEST(Summary, CountsAndDigestsTheContent) {
  Cells cells = randomCells(6, kAllChannels);
  const Summary summary = summarize(streamOf(treeOf(cells, kAllChannels)));
  Box bounds;
  std::vector<std::uint64_t> materials(3);
  for (const auto& [cell, value] : cells) {
    bounds.include(cell);
    ++materials[value.material()];
  }
  EXPECT_EQ(summary.voxels, cells.size());
  EXPECT_EQ(summary.bounds, bounds);
  EXPECT_EQ(summary.materialVoxels, materials);
  cells.begin()->second.words[Value::kUWord] ^= 1;
  EXPECT_NE(summarize(streamOf(treeOf(cells, kAllChannels))).digest, summary.digest);
}

TEST(Apron, GathersABrickAndItsBorderOnEveryTarget) {
  const Cells cells = randomCells(7);
  const Tree tree = treeOf(cells);
  const Neighbourhood<Brick> bricks = regionsAround(tree, {}).around(0);
  Apron apron;
  apron.gather(bricks, 9);
  Box{Coord::all(-8), Coord::all(14)}.forEach([&](Coord cell) {
    ASSERT_EQ((apron.around(cell) >> 13 & 1) != 0, cells.contains(cell));
    ASSERT_EQ((apron.around(cell) >> 2 & 1) != 0, cells.contains(cell + Coord{1, -1, -1}));
  });
  for (const SimdTarget target : supportedSimdTargets()) {
    setSimdTarget(target);
    BrickRows rows;
    rows.load(bricks.centre());
    LeafMasks leaves;
    leaves.load(rows);
    Box::cube({}, 16).forEach(
        [&](Coord cell) { ASSERT_EQ(rows.test(cell), cells.contains(cell)); });
    for (int i = 0; i < kSlotCount; ++i) ASSERT_EQ(leaves.masks[i], bricks.centre()[i].mask());
    EXPECT_EQ(leaves.occupied, bricks.centre().mask());
  }
}

TEST(Tree, TakesOnlyWhatAFileCanHold) {
  using Names = std::vector<std::string>;
  for (const Names& names : {Names{}, Names{"a"}, Names{"", "b", "a"}, Names{"", "\xe9"}}) {
    EXPECT_TRUE(failsWith([&] { Tree({{}, {}, names}); }, "material"));
  }
  EXPECT_TRUE(failsWith([] { Tree().setGrid({0, Vec3(0)}); }, "not valid"));

  TreeBuilder builder({{}, {Channel::kUv, Channel::kMaterial}});
  Value value = Value::of(kRed);
  value.setUv({std::nan(""), 0});
  builder.set({}, value);
  value.setMaterial(1);
  EXPECT_TRUE(failsWith([&] { builder.set({}, value); }, "material 1"));
  EXPECT_TRUE(holds(std::move(builder).build(), blockOf(Box::cube({}, 1))));
}

TEST(Accessor, NoticesThatItsTreeWasMovedFrom) {
  Tree tree = treeOf(blockOf(Box::cube({}, 1)));
  ReadAccessor accessor(tree);
  EXPECT_TRUE(accessor.isSet({}));
  const Tree heir = std::move(tree);
  EXPECT_FALSE(accessor.isSet({}));
}

}  // namespace
}  // namespace voxpipe::test
