#include "batch/baking.hpp"

namespace voxpipe::test {
namespace {

class Cached : public Bake {
 protected:
  /// In a new output folder, as a fresh checkout has it.
  std::string bakedAfresh(const std::string& options = "") const {
    output("rm -rf out");
    return baked("--cache store " + options);
  }
};

TEST_F(Cached, RestoresEveryKindOfOutputWithItsWarnings) {
  write("src/b.obj", "mtllib gone.mtl\nusemtl m\n" + std::string(kTriangle));
  for (const std::string options : {"--lods 1", "--to obj", "--to slices", "--to atlas"}) {
    EXPECT_EQ(bakedAfresh(options), "a/toadstool.obj\nb.obj");
    output("rm -rf first; cp -r out first; cp -r src new; rm -r src; mv new src");
    EXPECT_EQ(bakedAfresh(options), "");
    output("diff -r -x .voxbake first out");
  }
  output("mkdir src/c; mv src/b.obj src/c/");
  EXPECT_EQ(bakedAfresh("--lods 1"), "");
  expectFailure("voxbake src out -r 8 --lods 1", 0, "warning: c/b.obj:1: ");
  expectFailure("voxbake src strict -r 8 --lods 1 --cache store --strict", 1, "--strict");
}

TEST_F(Cached, KeepsBranchesSideBySide) {
  output(
      "cp src/a/toadstool.mtl first.mtl; printf 'newmtl other\\n' | cat first.mtl - >second.mtl");
  for (const char* expected : {"a/toadstool.obj", ""}) {
    for (const std::string branch : {"first", "second"}) {
      output("cp " + branch + ".mtl src/a/toadstool.mtl");
      EXPECT_EQ(bakedAfresh(), expected);
    }
  }
  output("rm src/a/toadstool.png");
  EXPECT_EQ(bakedAfresh(), "a/toadstool.obj");
}

TEST_F(Cached, TellsApartManySkinsOfOneMesh) {
  write("m.obj", "mtllib m.mtl\nusemtl m\n" + std::string(kTriangle));
  output(
      "for i in $(seq 80); do mkdir src/$i; cp m.obj src/$i; skin=$((i % 2 * i)).png\n"
      "printf 'newmtl m\\nmap_Kd %s\\n' $skin >src/$i/m.mtl\n"
      "{ cat src/a/toadstool.png; echo $i; } >src/$i/$skin; done");
  bakedAfresh();
  EXPECT_EQ(output("find store -type f | wc -l"), "81");
  EXPECT_EQ(bakedAfresh(), "");
  output("echo more | tee -a src/7/7.png >>src/8/0.png");
  EXPECT_EQ(bakedAfresh(), "7/m.obj\n8/m.obj");
}

TEST_F(Cached, KnowsOptionsByWhatTheyMeanAndNotByTheirSpelling) {
  EXPECT_EQ(baked("--with normal,uv --scale 2 --color ff8000"), "a/toadstool.obj");
  EXPECT_EQ(baked("--color FF8000 --scale 2.0 --with uv --with normal --fill solid --style greedy"),
            "");
  EXPECT_EQ(baked("--with normal,uv --scale 2 --color ff8001"), "a/toadstool.obj");
}

TEST_F(Cached, IsFilledFromCurrentOutputs) {
  baked();
  EXPECT_EQ(baked("--cache store"), "");
  EXPECT_EQ(bakedAfresh(), "");
}

TEST_F(Cached, ADamagedEntryIsMadeAgain) {
  bakedAfresh();
  const std::string good = read("out/a/toadstool.glb");
  const std::string entry = output("find store -type f");
  const std::string bytes = read(entry);
  for (const std::size_t at :
       {std::size_t{0}, std::size_t{7}, std::size_t{40}, bytes.size() / 2, bytes.size() - 1}) {
    std::string flipped = bytes;
    flipped[at] = static_cast<char>(~flipped[at]);
    for (const std::string& damaged : {flipped, bytes.substr(0, at)}) {
      write(entry, damaged);
      expectFailure("rm -r out; voxbake src out -r 8 --cache store --strict", 0, "damaged");
      EXPECT_TRUE(read("out/a/toadstool.glb") == good && read(entry) == bytes) << at;
    }
  }
}

TEST_F(Cached, LosesWhatWasUsedLongestAgoAndNothingOfOthers) {
  bakedAfresh("--to stl");
  bakedAfresh("--to ply");
  output(
      "find store -type f -exec touch -d 2001-01-01 {} +; mkdir store/aa; echo mine | tee "
      "store/notes >store/aa/notes");
  const std::size_t one = std::stoul(output("cat out/a/toadstool.ply | wc -c")) + 1000;
  EXPECT_EQ(bakedAfresh("--to ply --cache-size " + std::to_string(one)), "");
  EXPECT_EQ(bakedAfresh("--to ply"), "");
  EXPECT_EQ(bakedAfresh("--to stl --cache-size 0"), "a/toadstool.obj");
  EXPECT_EQ(output("find store -type f | sort | xargs"), "store/aa/notes store/notes");
  expectFailure("voxbake src out --cache store --cache-size 2Q", 2, "such as 500M");
  expectFailure("voxbake src out --cache-size 2G", 2, "needs --cache");
}

TEST_F(Cached, ServesRunsThatShareAndTrimItAtOnce) {
  output(
      "for i in $(seq 24); do { cat src/a/toadstool.obj; echo \"# $i\"; } >src/a/$i.obj; done; "
      "voxbake src plain -r 8\n"
      "for i in 1 2 3 4 5 6; do voxbake src out$i -r 8 -q --cache store --cache-size $((i % 3 * "
      "90))K & runs+=($!); done\n"
      "for run in ${runs[@]}; do wait $run; done; for i in 1 2 3 4 5 6; do diff -r -x .voxbake "
      "plain out$i; done");
}

TEST_F(Cached, OneThatCannotBeWrittenStopsNothing) {
  expectFailure("touch store; voxbake src out -r 8 --cache store --strict", 0, "cannot write");
  EXPECT_EQ(manifest(".assets | length"), "1");
}

}  // namespace
}  // namespace voxpipe::test
