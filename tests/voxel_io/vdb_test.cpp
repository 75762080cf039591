#include "support/cells.hpp"
#include "support/scratch.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

class Vdb : public Scratch {
 protected:
  void SetUp() override {
    if (VOXPIPE_IS_SANITIZED != 0) GTEST_SKIP() << "voxpipe-vdb is not built with sanitizers";
  }
};

TEST_F(Vdb, KeepsCellsColoursAndGridWithTheSameBytesEachTime) {
  Cells cells = randomCells(4);
  for (auto& [cell, value] : cells) value.words[Value::kColorWord] |= 0xff000000;
  Tree tree = treeOf(cells);
  tree.setGrid({0.1, {0.3, -7, 1e6}});
  saveTree(tree, path("a.vdb"));
  saveTree(tree, path("b.vdb"));
  EXPECT_TRUE(read("a.vdb") == read("b.vdb"));
  EXPECT_TRUE(loadTree(path("a.vdb")) == tree);
  output(
      "voxshape box --size 600,300,300 --color 102030 -o box.svt; voxconvert box.svt --to vdb | "
      "voxconvert | cmp - box.svt");
}

TEST_F(Vdb, IsWrittenWholeOrNotAtAllInLittleMemory) {
  output("voxelize $DATA/toadstool.obj -r 300 -o a.svt; voxconvert a.svt -o whole.vdb");
  // The search ends just short of enough, where the file itself is what does not fit.
  int failing = 20'000;
  int working = 2'000'000;
  while (working - failing > 500) {
    const int limit = static_cast<int>(std::sqrt(1.0 * failing * working));
    const Outcome outcome =
        run("ulimit -d " + std::to_string(limit) + "; voxconvert a.svt -o a.vdb");
    if (outcome.status == 0) {
      EXPECT_TRUE(read("a.vdb") == read("whole.vdb")) << limit;
    } else {
      EXPECT_NE(outcome.err.find("out of memory"), std::string::npos) << outcome.err;
    }
    (outcome.status == 0 ? working : failing) = limit;
  }
  EXPECT_LT(working, 1'000'000);
}

TEST_F(Vdb, RefusesCellsThatItCannotHold) {
  expectFailure("voxshape sphere --radius 1e-4 -s 1e-5 -o a.vdb", 1, "no cells smaller than");
  output("voxshape sphere --radius 1e-4 -s 1.45e-5 -o a.vdb");
}

TEST_F(Vdb, VdbToolFindsTheVoxelsInTheirPlace) {
  output("voxshape box --size 2,1,3 --center 5,0.5,1.5 -s 0.25 -o box.vdb");
  const std::string printed = run("vdb_tool -read box.vdb -print 2>&1").out;
  for (const char* grid : {R"("density", type = "float")", R"("color", type = "vec3s")"}) {
    EXPECT_NE(
        printed.find(
            grid +
            std::string(
                ", bbox = [16, 0, 0] -> [23, 3, 11], dim = [8, 4, 12], voxels = 384, dx = 0.25")),
        std::string::npos)
        << printed;
  }
}

TEST_F(Vdb, ALevelSetAndItsFogAreTheBallThatTheyStandFor) {
  // No cell's centre lies on this sphere.
  output(
      "vdb_tool -quiet -sphere voxel=0.5 radius=80.1 'center=(1,2,3)' -write ball.vdb keep=true "
      "-ls2fog -write fog.vdb");
  const std::string ball = output(
      "voxshape sphere --radius 80.1 --center 1,2,3 -s 0.5 --origin -0.25,-0.25,-0.25 --no-color | "
      "voxinfo");
  EXPECT_EQ(output("voxinfo <ball.vdb"), ball);
  EXPECT_EQ(output("voxinfo <fog.vdb"), ball);
}

TEST_F(Vdb, SaysWhatIsLeftOutOrWrong) {
  output("vdb_tool -quiet -sphere dim=16 name=a -sphere dim=20 name=b -write two.vdb");
  expectFailure("voxinfo two.vdb --strict", 1, "these are left out: ");
  output("voxshape box --size 2,2,2 -o box.vdb");
  const std::string whole = read("box.vdb");
  for (std::size_t size = 5; size < whole.size(); size += whole.size() / 12) {
    EXPECT_TRUE(
        failsWith([&] { readTree(ByteSource::fromMemory(whole.substr(0, size))); }, "memory: "))
        << size;
  }
  expectFailure("VOXPIPE_LIBEXEC=. voxconvert box.vdb", 1, "install libopenvdb-dev");
}

}  // namespace
}  // namespace voxpipe::test
