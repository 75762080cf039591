// The samples in data/svt-1 are never written again: they stand for the files that users keep.

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

/// Has every channel, tiles at both levels, and leaves of one, two and many values.
Tree everyFeature() {
  Tree tree({{0.25, {-1, 0.5, 1e6}}, kAllChannels, {"", "bark", "leaf \xc3\xa9"}});
  const auto valueAt = [](std::uint32_t i) {
    return Value{{0xff000000 | i * 0x010305, i * 7 % 512 << 10,
                  std::bit_cast<std::uint32_t>(static_cast<float>(i) / 8), 0xbf800000, i % 256,
                  i % 3}};
  };
  tree.setRegion({-2, 0, 0}, Region::filled(valueAt(1)));
  tree.setBrick({0, 1, 0}, Brick::filled(valueAt(2)));
  tree.setLeaf({0, 0, 1}, Leaf::filled(valueAt(3)));
  Accessor accessor(tree);
  for (int i = 0; i < 200; ++i) {
    accessor.set({i % 20 - 10, i / 20 - 5, -1}, valueAt(static_cast<std::uint32_t>(i)));
    accessor.set({i % 20 + 500, i / 20, 600}, valueAt(i % 20 < 3 ? 4 : 5));
  }
  return tree;
}

TEST(FrozenSamples, Version1OpensWhole) {
  const Tree tree = loadTree(dataFile("svt-1/every-feature.svt"));
  EXPECT_TRUE(tree == everyFeature());
  EXPECT_EQ(summarize(streamOf(tree)).digest, "8788f255d72e241c75a1a9a648f9828c");
  EXPECT_TRUE(
      holds(loadTree(dataFile("svt-1/plain-box.svt")), blockOf({{-10, -2, -9}, {9, 1, 8}})));
  EXPECT_TRUE(loadTree(dataFile("svt-1/empty.svt")) == Tree());
}

}  // namespace
}  // namespace voxpipe::test
