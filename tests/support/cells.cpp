#include "support/cells.hpp"

#include "voxpipe/tree/tree_builder.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"

namespace voxpipe {

void PrintTo(Coord cell, std::ostream* out) { *out << cell.x << ',' << cell.y << ',' << cell.z; }
void PrintTo(Color color, std::ostream* out) { *out << toHex(color) << '/' << int{color.a}; }

}  // namespace voxpipe

namespace voxpipe::test {
namespace {

Tree build(const Cells& cells, const TreeInfo& info) {
  TreeBuilder builder(info);
  for (const auto& [cell, value] : cells) builder.set(cell, value);
  return std::move(builder).build();
}

}  // namespace

Value Random::value(ChannelSet channels) {
  const auto part = [&] { return static_cast<std::uint8_t>(between(0, 3) * 85); };
  Value value = Value::of({part(), part(), part()});
  value.setNormal(point(-1, 1));
  value.setUv(point(-2, 2));
  value.setVertex(point(-0.5, 0.5));
  value.setMaterial(static_cast<std::uint32_t>(between(0, 2)));
  return value.restrictedTo(channels);
}

Cells cellsOf(const Tree& tree) {
  Cells cells;
  tree.forEachVoxel([&](Coord cell, const Value& value) { cells[cell] = value; });
  return cells;
}

Cells cellsOf(const Stream& stream) { return cellsOf(collect(stream)); }

Tree treeOf(const Cells& cells, ChannelSet channels) {
  TreeInfo info{{}, channels};
  if (channels.has(Channel::kMaterial)) info.materials = {"", "a", "b"};
  return build(cells, info);
}

Cells blockOf(const Box& box, Color color) {
  Cells cells;
  box.forEach([&](Coord cell) { cells.emplace_hint(cells.end(), cell, Value::of(color)); });
  return cells;
}

Cells randomCells(unsigned seed, ChannelSet channels) {
  Random random(seed);
  Cells cells;
  for (const Coord centre : {Coord{0, 0, 0}, Coord{64, -64, 512}, Coord{-512, 512, 8}}) {
    for (const int reach : {centre == Coord{} ? 11 : 5, 4, 3}) {
      const Value value = random.value(channels);
      Box{centre - random.cell(reach - 3, reach), centre + random.cell(reach - 3, reach)}.forEach(
          [&](Coord cell) { cells[cell] = value; });
    }
    for (int i = 0; i < 150; ++i) {
      cells[centre + random.cell(0, 12)] = random.value(channels);
      cells.erase(centre + random.cell(-2, 6));
    }
  }
  return cells;
}

testing::AssertionResult holds(const Tree& tree, const Cells& expected) {
  const Cells actual = cellsOf(tree);
  const auto [mine, theirs] =
      std::mismatch(actual.begin(), actual.end(), expected.begin(), expected.end());
  if (mine != actual.end() || theirs != expected.end()) {
    const auto shown = [](auto entry, auto end) {
      return entry == end ? "nothing"
                          : testing::PrintToString(entry->first) + " " +
                                testing::PrintToString(entry->second.words);
    };
    return testing::AssertionFailure()
           << actual.size() << " voxels for " << expected.size() << "; first has "
           << shown(mine, actual.end()) << " for " << shown(theirs, expected.end());
  }
  if (tree != build(expected, tree.info())) {
    return testing::AssertionFailure() << "right voxels, but not in canonical form";
  }
  return testing::AssertionSuccess();
}

std::string svtBytesOf(const Tree& tree) {
  MemorySink sink;
  const auto writer = makeSvtWriter(tree.info(), sink);
  for (const auto& [key, region] : tree.regions()) writer->add({key, region});
  writer->finish();
  return sink.bytes();
}

}  // namespace voxpipe::test
