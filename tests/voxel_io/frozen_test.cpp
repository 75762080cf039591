// The samples in data/svt-N are never written again: they stand for the files that users keep.

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxel_io/vox_bytes.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/summary.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

/// Has every channel, tiles at both levels, and leaves of one, two and many values.
Tree everyFeature(std::vector<MaterialDetails> details = {}, std::string palette = {}) {
  Tree tree({{0.25, {-1, 0.5, 1e6}},
             kAllChannels,
             {"", "bark", "leaf \xc3\xa9"},
             std::move(details),
             std::move(palette)});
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

Tree everyRecord() {
  return everyFeature({{}, {{0.25F, {0, 0, 0}, 1, 0.5F}, "trunk", 57}, {{1, {2, 0.5F, 0}, 0, 1}}},
                      voxChunk("NOTE", words(0)));
}

TEST(FrozenSamples, Version2OpensWhole) {
  const Tree tree = loadTree(dataFile("svt-2/every-record.svt"));
  EXPECT_TRUE(tree == everyRecord());
  EXPECT_EQ(summarize(streamOf(tree)).digest, "3b6160a4f864840916ca2f3826581d83");
}

TEST(FrozenSamples, Version2KeepsItsSurface) {
  // A box of 9 x 7 x 5 turned by 30 degrees about z, less a ball of radius 2 within it.
  const Tree tree = loadTree(dataFile("svt-2/surface.svt"));
  EXPECT_EQ(summarize(streamOf(tree)).digest, "99024066b7f0bf89b9926e4c492ce670");
  EXPECT_NEAR(volumeOf(facetsOf(sharpMesh(tree))), 9 * 7 * 5 - 33.5, 1.5);
}

TEST(FrozenSamples, ATreeThatFitsVersion1IsWrittenSo) {
  EXPECT_EQ(svtBytesOf(everyFeature()).substr(8, 4), words(1));
  EXPECT_EQ(svtBytesOf(everyFeature({{}, {}, {}})), svtBytesOf(everyFeature()));
  EXPECT_EQ(svtBytesOf(everyRecord()).substr(8, 4), words(2));
}

}  // namespace
}  // namespace voxpipe::test
