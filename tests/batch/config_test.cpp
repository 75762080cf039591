#include "batch/baking.hpp"
#include "voxpipe/core/glob.hpp"

namespace voxpipe::test {
namespace {

class Config : public Bake {
 protected:
  void expectRefused(std::string_view text, std::string_view words) const {
    write("bad.toml", text);
    expectFailure("voxbake src out --config bad.toml", 1, words);
  }
};

TEST_F(Config, BakesEachKindItsOwnWay) {
  output(
      "cd src; mkdir terrain old; for to in terrain old; do cp a/* $to; done; echo 00ff00 "
      ">../p.hex");
  write("settings/bake.toml", R"(
    voxel-size = 0.1
    origin = [0.05, 0, 0]
    shade = true

    [[assets]]
    match = "terrain/**"
    resolution = 12
    fill = "ground"
    palette = "../p.hex"
    to = "txt"

    [[assets]]
    match = ["a/*.obj", "*.fbx"]
    [[assets.output]]
    lods = 1
    [[assets.output]]
    suffix = "_collision"
    to = "obj"
    with = ["vertex"]
    style = "hybrid"
    shade = false

    [[assets]]
    match = "old/"
    skip = true)");
  output(
      "voxbake src out --config settings/bake.toml --filter average; m=src/a/toadstool.obj\n"
      "voxelize $m -r 12 --fill ground --palette p.hex --filter average | voxconvert --to txt | "
      "cmp - out/terrain/toadstool.txt\n"
      "voxelize $m -s 0.1 --origin 0.05,0,0 --filter average | lod | mesh --name toadstool_lod1 "
      "--shade --format glb | "
      "cmp - out/a/toadstool_lod1.glb\n"
      "voxelize $m -s 0.1 --origin 0.05,0,0 --filter average --with vertex | mesh --name "
      "toadstool_collision --style hybrid | "
      "cmp - out/a/toadstool_collision.obj");
  EXPECT_EQ(manifest(".assets[0].outputs, [.skipped[].source]"),
            R"(["a/toadstool.glb","a/toadstool_lod1.glb","a/toadstool_collision.obj"])"
            "\n"
            R"(["old/toadstool.obj"])");
  EXPECT_EQ(output("sed -i 's/= 12/= 13/' settings/bake.toml; voxbake src out --config "
                   "settings/bake.toml --filter average -v 2>&1 | grep baked"),
            "voxbake: info: baked terrain/toadstool.obj");
}

TEST_F(Config, TheCommandLineWinsOverItsTop) {
  write("bake.toml", "\xef\xbb\xbfvoxel-size = 0.01\r\nto = 'stl'\r\n");
  baked("--to stl");
  EXPECT_EQ(baked("--config bake.toml"), "");
}

TEST_F(Config, NamesTheLineOfAFault) {
  expectRefused("lods = 1\n\nfil = 'ground'", "bad.toml:3: unknown key 'fil'");
  expectRefused("voxel_size = 1", "it is spelt voxel-size");
  expectRefused("[[assets]]\nmatch = 'none'\n[[assets.output]]\ncache = 'x'",
                "bad.toml:4: unknown key 'cache'");
  expectRefused("[[assets]]\nmatch = 'none'\nresolution = 0", "bad.toml:3: --resolution: ");
  expectRefused("[[assets]]\nmatch = '*'\nresolution = 8\nvoxel-size = 1", "exclude each other");
  expectRefused("\nkeep = 'all'", "bad.toml:2: --keep needs --lods");
  expectRefused("keep = 'all'\n[[assets]]\nmatch = '*'\nshade = true",
                "bad.toml:1: --keep needs --lods");
  expectRefused("\n[[assets]]\nlods = 1", "bad.toml:2: [[assets]] needs a pattern");
  expectRefused("[assets]\nmatch = '*'", "[[assets]]");
  expectRefused("shade = 1", "true or false");
  expectRefused("lods = 1\nto = glb", "bad.toml:2: ");
  expectRefused("[[output]]\nsuffix = '/../x'", "bad.toml:2: a suffix");
  expectRefused("[[output]]\nlods = 1\n[[output]]\nshade = true", "another of its outputs");
  write("bake.toml", "\n[[assets]]\nmatch = 'props/**'");
  expectFailure("voxbake src out -r 8 --config bake.toml", 0,
                "warning: bake.toml:2: no model file matches");
}

TEST_F(Config, RefusesWhatIsNoToml) {
  std::string deep;
  for (int i = 0; i < 200000; ++i) deep += "a.";
  for (const std::string& text :
       std::vector<std::string>{"[[[assets]]]", "[.a]", "[", "lods = [1,}", deep + "a=1"}) {
    write("bad.toml", text);
    const Outcome outcome = run("voxbake . out --config bad.toml");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_NE(outcome.err.find("bad.toml:1: "), std::string::npos) << outcome.err;
  }
}

TEST(Glob, MatchesNamesFoldersAndDepths) {
  for (const char* pattern : {"*.obj", "c.ob?", "a/**", "a", "b/", "/a/b", "./a/*/c.obj",
                              "**/c.obj", "a/**/b/**/[a-c].obj", "**"}) {
    EXPECT_TRUE(matchesGlob(pattern, "a/b/c.obj")) << pattern;
  }
  for (const char* pattern : {"", "*.stl", "a/*.obj", "b/c.obj", "/b", "a/b/c", "a/b/c.obj/d"}) {
    EXPECT_FALSE(matchesGlob(pattern, "a/b/c.obj")) << pattern;
  }
}

}  // namespace
}  // namespace voxpipe::test
