#include <utility>
#include <vector>

#include <voxpipe/tree/accessor.hpp>
#include <voxpipe/tree/branch.hpp>
#include <voxpipe/tree/leaf.hpp>
#include <voxpipe/tree/mask.hpp>
#include <voxpipe/tree/ref.hpp>
#include <voxpipe/tree/tree_builder.hpp>
#include <voxpipe/tree/value.hpp>

#include "answers.hpp"

namespace release {
namespace {

constexpr Value kRed = Value::of({255, 0, 0});
constexpr Value kBlue = Value::of({0, 0, 255});

TreeInfo colored() { return {Grid{0.5, {1, 2, 3}}, {Channel::kColor}}; }

void answerValues() {
  answer("enum-channel", Channel::kColor, Channel::kNormal, Channel::kUv, Channel::kVertex,
         Channel::kMaterial);
  answer("enum-word", Value::kColorWord, Value::kNormalWord, Value::kUWord, Value::kVWord,
         Value::kVertexWord, Value::kMaterialWord, Value::kWordCount);
  std::vector<std::string_view> names(5);
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = nameOf(kChannels[i]);
  ChannelSet set{Channel::kColor, Channel::kNormal};
  set.add(Channel::kUv);
  set.remove(Channel::kNormal);
  answer("channels", names, set.has(Channel::kUv), set.empty(), set.words(), set == ChannelSet{},
         (set | ChannelSet{Channel::kMaterial}).words());

  Value value;
  answer("value-default", value.color(), value.hasNormal(), value.normal(), value.uv(),
         value.vertex(), value.material());
  value.setColor({1, 2, 3, 4});
  value.setNormal({1, 2, -2});
  value.setUv({0.25, 7});
  value.setVertex({0.1, -0.3, 9});
  value.setMaterial(1);
  answer("value", value.color(), value.hasNormal(), value.normal(), value.uv(), value.vertex(),
         value.material(), value.words, value.restrictedTo(set).words, value == kRed);
  const TreeInfo info{{}, {Channel::kMaterial}, {"", "wood"}};
  answer("info", TreeInfo{}.materials, TreeInfo{}.channels.empty(), info == colored(),
         fitted(value, info).words, throwsError([&] { validate(info); }), throwsError([] {
           validate(TreeInfo{{}, {Channel::kMaterial}, {"b", "a"}});
         }));
}

void answerMasks() {
  answer("slots", kSlotCount, kLeafShift, kBrickShift, kRegionShift, kEveryRow,
         slotIndex({1, -2, 11}), slotCoord(300));
  Mask mask = Mask::of({{1, 1, 1}, {2, 2, 9}});
  mask.set(0);
  mask.reset(73);
  std::vector<int> bits;
  forEachBit(0b10110, [&](int bit) { bits.push_back(bit); });
  Mask{{1, 2}}.forEach([&](int index) { bits.push_back(index); });
  answer("mask", mask.words, mask.test(74), mask.any(), mask.none(), mask.isFull(), mask.count(),
         mask.rank(200), mask.bounds(), bits);
  const Mask moved = shifted(mask, {1, 0, -1});
  Mask both = mask;
  both |= moved;
  both &= kFullMask;
  answer("mask-operators", both.count(), (mask & moved).count(), (mask ^ moved).count(),
         (~mask).count(), both == (mask | moved), Mask::full() == ~kEmptyMask);
}

void answerNodes() {
  LeafBuilder cells;
  cells.fill(Mask::of(Box::cube({}, 2)), kRed);
  cells.set(9, kBlue);
  cells.copy(*Leaf::uniform(Mask{{1}}, kBlue), kFullMask, {4, 0, 0});
  const int count = cells.mask().count();
  const LeafRef leaf = cells.build();
  std::vector<int> blue;
  leaf->forEach([&](int index, const Value& value) {
    if (value == kBlue) blue.push_back(index);
  });
  answer("leaf", count, leaf->mask().count(), leaf->common().color(), leaf->exceptions().count(),
         leaf->storedCount(), leaf->varyingWords(), leaf->storedWords(), leaf->exception(0).color(),
         leaf->value(9).color(), blue, leaf->asTile().has_value(), *leaf == *Leaf::filled(kRed));

  BrickBuilder leaves;
  leaves.add(0, leaf);
  leaves.add(1, Leaf::filled(kBlue));
  leaves.addProper(2, leaf);
  leaves.add(3, Slot<Leaf>(leaf.get()));
  leaves.tiles().set(4, kRed);
  const BrickRef brick = leaves.build();
  std::vector<int> children;
  brick->forEachChild([&](int index, const Leaf& /*child*/) { children.push_back(index); });
  answer("brick", brick->mask().count(), brick->childMask().count(), brick->tileMask().count(),
         brick->tiles()->mask().count(), brick->children().size(), brick->child(2) == leaf,
         children, brick->asTile().has_value(), Brick::filled(kRed)->asTile()->color(),
         *brick == Brick(brick->tiles(), brick->childMask(), brick->children()));

  const Slot<Leaf> tile = brick->slot(1);
  tile.copyTo(cells, Mask{{3}}, {0, 1, 0});
  const Slot<Brick> whole(brick.get());
  answer("slot", Slot<Leaf>().isEmpty(), tile.isTile(), tile.node() == nullptr,
         tile.tileValue().color(), tile.share()->mask().count(), tile.mask().count(),
         tile.value(5).color(), tile.soleValue() != nullptr, cells.mask().words[0],
         whole.tileMask().count(), whole[0].value(9).color());

  BrickRef edited = brick;
  edited.edit().editSlot(0, [](LeafRef& child) { child = {}; });
  const BrickRef adopted = BrickRef::adopt(edited.release());
  answer("ref", static_cast<bool>(edited), adopted == brick, adopted->mask().count(),
         brick->mask().count(), BrickRef::adoptNew(new Brick)->mask().count());

  RegionBuilder bricks;
  bricks.add(7, brick);
  Tree tree(colored());
  tree.setRegion({-1, 0, 0}, bricks.build());
  tree.setBrick({1, 0, 0}, Brick::filled(kBlue));
  tree.setLeaf({0, 0, 0}, leaf);
  answer("tree-nodes", tree, tree.regions().size(), tree.region({5, 5, 5}).isEmpty(),
         tree.brick({1, 0, 0}).isTile(), tree.leaf({0, 0, 0}).mask().count());
}

Tree sample() {
  TreeBuilder builder(colored());
  Box::cube({-2, -2, -2}, 12).forEach([&](Coord cell) { builder.set(cell, kRed); });
  builder.set({600, 0, 0}, kBlue);
  return std::move(builder).build();
}

void answerEdits() {
  Tree tree = sample();
  const Tree snapshot = tree;
  Accessor accessor(tree);
  accessor.set({20, 0, 0});
  accessor.set({1, 1, 1}, kBlue);
  accessor.erase({0, 0, 0});
  ReadAccessor reader(snapshot);
  answer("accessor", tree, snapshot, tree == snapshot, accessor.get({20, 0, 0})->color(),
         accessor.get({0, 0, 0}).has_value(), reader.isSet({0, 0, 0}),
         reader.leafOf({0, 0, 0}).isTile(), throwsError([&] {
           accessor.set({kCoordLimit, 0, 0});
         }));
  std::vector<Coord> order;
  tree.forEachVoxel([&](Coord cell, const Value& /*value*/) { order.push_back(cell); });
  const auto& [key, region] = *tree.regions().begin();
  int count = 0;
  forEachVoxel(key, *region, [&](Coord /*cell*/, const Value& /*value*/) { ++count; });
  tree.setGrid({2});
  answer("tree", Tree().empty(), tree.empty(), tree.info().grid.size, checksum(order), key, count);
}

class OneRegion : public RegionStream {
 public:
  OneRegion() : RegionStream(colored()) {}
  std::optional<PlacedRegion> next() override {
    if (std::exchange(isDone_, true)) return std::nullopt;
    return PlacedRegion{{1, 2, 3}, Region::filled(kRed)};
  }

 private:
  bool isDone_ = false;
};

void answerStreams() {
  answer("stream-own", collect(std::make_unique<OneRegion>()));
  int seen = 0;
  drain(mapRegions(streamOf(sample()), colored(), [&](const PlacedRegion& placed) {
    ++seen;
    return placed.region;
  }));
  answer("stream-map", seen, mapRegions(streamOf(sample()), {{}, {Channel::kColor}}));
  int x = 0;
  answer("stream-generate",
         generateRegions(
             colored(),
             [&] {
               return x < 3 ? std::optional(Coord{x++, 0, 0}) : std::nullopt;
             },
             [](Coord key) { return key.x == 1 ? RegionRef() : Region::filled(kBlue); }));
  const Stream stream = streamOf(sample());
  Summarizer summarizer(stream->info());
  while (const std::optional<PlacedRegion> placed = stream->next()) summarizer.add(*placed);
  for (const Summary& summary : {summarizer.finish(), Summary{1, {}, {2}, 3, 4, 5, 6, "d"}}) {
    answer(summary.voxels > 1 ? "summary" : "summary-positional", summary.voxels, summary.bounds,
           summary.materialVoxels, summary.regions, summary.bricks, summary.leaves, summary.tiles,
           summary.digest);
  }
}

}  // namespace

void answerTrees() {
  answerValues();
  answerMasks();
  answerNodes();
  answerEdits();
  answerStreams();
}

}  // namespace release
