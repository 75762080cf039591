#include "voxpipe/voxelize/shapes/terrain.hpp"

#include <lodepng.h>

#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

class HeightMaps : public Scratch {
 protected:
  void writeGrey16(const std::vector<std::uint16_t>& levels, unsigned width) const {
    std::vector<unsigned char> bytes;
    for (const std::uint16_t level : levels) {
      bytes.insert(bytes.end(),
                   {static_cast<unsigned char>(level >> 8), static_cast<unsigned char>(level)});
    }
    const auto height = static_cast<unsigned>(levels.size() / width);
    ASSERT_EQ(lodepng_encode_file(path("h.png").c_str(), bytes.data(), width, height, LCT_GREY, 16),
              0);
  }

  Tree terrain(const std::string& flags) const {
    output("voxshape heightmap h.png -o t.svt " + flags);
    return loadTree(path("t.svt"));
  }
};

TEST_F(HeightMaps, EachColumnIsAsHighAsItsSixteenBits) {
  Random random(3);
  std::vector<std::uint16_t> levels;
  Cells expected;
  for (int z = -9; z < 9; ++z) {
    for (int x = -10; x < 10; ++x) {
      // Eight bits would make all of these 0 or 1.
      const int level = levels.emplace_back(x == 0 ? 0 : random.between(20, 70));
      expected.merge(blockOf({{x, 0, z}, {x, std::max(level - 1, 0), z}}, kGreen));
    }
  }
  writeGrey16(levels, 20);
  EXPECT_TRUE(holds(terrain("--height 65535 --color 00ff00"), expected));
}

TEST_F(HeightMaps, ASizeStretchesItSmoothly) {
  writeGrey16({0, 65535}, 2);
  const Cells cells =
      cellsOf(terrain("--size 20,10,1 -s 0.5 --center 10,0,0.5 --with normal,vertex"));
  for (int x = 10; x < 30; ++x) {
    EXPECT_TRUE(cells.contains({x, x - 10, 1}) || cells.contains({x, x - 11, 1})) << x;
    EXPECT_FALSE(cells.contains({x, x - 9, 1})) << x;
  }
  EXPECT_LT(glm::distance(cells.at({20, 10, 1}).normal(), glm::normalize(Vec3(-1, 1, 0))), 0.01);
  EXPECT_TRUE(cells.contains({39, 19, 1}));
  EXPECT_EQ(countVoxels(terrain("--size 2000,1000,1000")) / 10'000'000, 100);
  expectFailure("voxshape heightmap h.png --size 1e6,1,1e6", 1, "over the limit");
}

TEST_F(HeightMaps, ATextureLiesOnItWithItsTopTowardTheBackAndClearPixelsAreHoles) {
  Image heights(2, 2);
  heights.at(1, 1).a = 0;
  write("h.png", encodePng(heights));
  Image colors(2, 2);
  colors.pixels = {kRed, kGreen, kBlue, kWhite};
  write("c.png", encodePng(colors));
  EXPECT_TRUE(holds(terrain("--height 1 --texture c.png"), {{{-1, 0, -1}, Value::of(kRed)},
                                                            {{0, 0, -1}, Value::of(kGreen)},
                                                            {{-1, 0, 0}, Value::of(kBlue)}}));
  expectFailure("voxshape heightmap h.png --height 2 --size 1,1,1", 2, "--size");
}

}  // namespace
}  // namespace voxpipe::test
