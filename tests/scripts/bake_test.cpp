#include <cstdlib>

#include <fmt/core.h>

#include "support/scratch.hpp"

namespace voxpipe::test {
namespace {

class Bake : public Scratch {
 protected:
  Bake() { output("mkdir -p src/a; cp $DATA/toadstool.* src/a/"); }

  /// The assets that a run bakes, sorted. File times are coarse, so a change must come a tick
  /// later.
  std::string baked(const std::string& options = "") const {
    return output("voxbake src out -r 8 -v " + options +
                  " 2>&1 | sed 's/.*info: baked //' | sort; sleep 0.02");
  }

  static constexpr std::string_view kTriangle =
      "v 0 0 0\nv 1 0 0\nv 0 1 1\nvt 0 0\nf 1/1 2/1 3/1\n";
};

TEST_F(Bake, RebuildsExactlyWhatChanged) {
  write("src/b.OBJ", kTriangle);
  EXPECT_EQ(baked(), "a/toadstool.obj\nb.OBJ");
  EXPECT_EQ(
      output("voxelize src/a/toadstool.obj -r 8 | mesh --format glb | cmp - out/a/toadstool.glb; "
             "jq -r '.assets[0] | .digest, .voxels' out/manifest.json"),
      output("voxelize src/a/toadstool.obj -r 8 | voxinfo --json | jq -r '.digest, .voxels'"));
  EXPECT_EQ(baked(), "");
  for (const char* change : {"touch src/a/toadstool.png", "touch src/a/toadstool.mtl",
                             "touch src/a/toadstool.obj", "rm out/a/toadstool.glb"}) {
    output(change);
    EXPECT_EQ(baked(), "a/toadstool.obj") << change;
  }
  EXPECT_EQ(baked("--fill surface"), "a/toadstool.obj\nb.OBJ");
  EXPECT_EQ(baked("--fill surface -j 1"), "");
}

TEST_F(Bake, WritesAnyFormatAndLevels) {
  const std::string list =
      "; jq -r '.assets[0].outputs[]' out/manifest.json | (cd out; xargs ls -dU) | xargs";
  EXPECT_EQ(output("voxbake src out -r 8 --to vox --lods 2" + list),
            "a/toadstool.vox a/toadstool_lod1.vox a/toadstool_lod2.vox");
  EXPECT_EQ(output("voxbake src out -r8 --to=obj --shade" + list),
            "a/toadstool.obj a/toadstool.mtl a/toadstool.atlas0.png");
  EXPECT_EQ(output("voxbake src src/inner -r 8; voxbake src src/inner -r 8 -v; voxbake src out -r "
                   "8 --to slices" +
                   list),
            "a/toadstool.slices");
  for (const std::string wrong :
       {"", "src src", "src out --to fbx", "src out -r 0", "src out --lods x",
        "src out --to vox --shade", "src out --keep all", "src out --to obj --to stl",
        "src out --like", "src out --strict=1"}) {
    expectFailure("voxbake " + wrong, 2, "see voxbake --help");
  }
}

TEST_F(Bake, OddNamesStayTextAndStayIncremental) {
  for (const std::string name : {"a b", "it's \"q\"", "$(touch x)`touch x`", "a;b|c&d", "c:d",
                                 "-rf", "\xc3\xa9t\xc3\xa9", "#%*[=]", "back\\ slash"}) {
    const std::string stem = fmt::format("{0}/{0}", name);
    write("src/" + stem + ".obj", "mtllib m.mtl\nusemtl m\n" + std::string(kTriangle));
    const auto library = write("src/" + name + "/m.mtl", "newmtl m\nKd 1 0 0\n");
    baked();
    EXPECT_EQ(baked(), "") << name;
    write(library, "newmtl m\nKd 0 1 0\n");
    EXPECT_EQ(baked(), stem + ".obj");
    EXPECT_TRUE(std::filesystem::exists(path("out/" + stem + ".glb")));
    EXPECT_NE(output("jq -r '.assets[].source' out/manifest.json").find(stem), std::string::npos);
  }
  EXPECT_EQ(output("find . -name x"), "");
}

TEST_F(Bake, ABadAssetDoesNotStopTheRest) {
  write("src/bad.obj", "v 1 2\n");
  write("src/twin.obj", kTriangle);
  write("src/twin.stl", "");
  for (int round = 0; round < 2; ++round) {
    expectFailure("voxbake src out -r 8", 1, "failed: bad.obj: bad.obj:1: ");
  }
  expectFailure("voxbake src out -r 8", 1,
                "failed: twin.obj: it would share twin.glb with twin.stl");
  EXPECT_EQ(output("jq -c '[.assets[].source], [.failures[].source]' out/manifest.json"),
            R"(["a/toadstool.obj"])"
            "\n"
            R"(["bad.obj","twin.obj","twin.stl"])");
  output("rm src/twin.stl; cp src/twin.obj src/bad.obj");
  EXPECT_EQ(baked(), "bad.obj\ntwin.obj");
}

TEST_F(Bake, ATextureThatTurnsUpIsNoticed) {
  expectFailure("mv src/a/toadstool.png .; voxbake src out -r 8", 0, "warning: ");
  EXPECT_EQ(baked(), "");
  output("mv toadstool.png src/a/");
  EXPECT_EQ(baked(), "a/toadstool.obj");
  output(
      "mv src/a/toadstool.png .; mkdir src/a/textures; voxbake src out -r 8 -q; sleep 0.02; mv "
      "toadstool.png src/a/textures/");
  EXPECT_EQ(baked(), "a/toadstool.obj");
}

TEST_F(Bake, AnOlderFileInPlaceOfASourceIsNoticed) {
  write("old.obj", kTriangle);
  output("touch -d 2001-01-01 old.obj");
  baked();
  output("mv old.obj src/a/toadstool.obj");
  EXPECT_EQ(baked(), "a/toadstool.obj");
  EXPECT_EQ(baked(), "");
}

TEST_F(Bake, ASourceThatIsReplacedDuringItsJobIsBakedAgain) {
  write("old.obj", kTriangle);
  // The output is a pipe, so the job waits there, after it has read the source.
  const auto pendingAfter = [&](const std::string& change) {
    return output(
        "rm -rf out; mkdir -p out/a; mkfifo out/a/toadstool.glb; voxbake src out -r 8 &\n"
        "until [ -e out/.voxbake/0.0.svt ]; do sleep 0.01; done; sleep 0.02\n" +
        change +
        "; cat out/a/toadstool.glb >/dev/null; wait $!; voxbake src out -r 8 --pending | wc -l");
  };
  EXPECT_EQ(pendingAfter("touch -d 2001-01-01 old.obj"), "0");
  EXPECT_EQ(pendingAfter("mv old.obj src/a/toadstool.obj"), "1");
}

TEST_F(Bake, WatchesForWhatIsMissingAndForNothingElse) {
  write("src/b.obj", "mtllib b.mtl\n" + std::string(kTriangle));
  baked();
  write("src/b.mtl", "newmtl m\nmap_Kd ..\\maps\\b.png\n");
  expectFailure("voxbake src out -r 8; sleep 0.02", 0, "b.obj: b.mtl: texture");
  output("touch beside");
  EXPECT_EQ(baked(), "");
}

TEST_F(Bake, LevelsFollowLinksAndKeepPermissions) {
  EXPECT_EQ(output("mkdir -p out/a; : >real; chmod 600 real; ln -s ../../real out/a/toadstool.glb\n"
                   "voxbake src out -r 8 --lods 1; head -c 4 real; stat -c ' %a' real"),
            "glTF 600");
}

TEST_F(Bake, LevelsAppearOnlyTogether) {
  output("voxbake src out -r 16 --lods 3 --to stl; cp -r out/a before");
  const std::string emptying = "voxbake src out -r 8 --lods 3 --to stl --keep all";
  expectFailure(emptying + " --strict", 1, "failed: a/toadstool.obj: level 2: the tree is empty");
  output("diff -r before out/a");
  expectFailure(emptying, 0, "warning: a/toadstool.obj: level 2: the tree is empty");
}

TEST_F(Bake, SlicesReplaceEarlierSlicesOnly) {
  write("src/{}.obj", kTriangle);
  EXPECT_EQ(output("voxbake src out -r 16 --to slices; touch out/{}.slices/notes\n"
                   "voxbake src out -r 8 --to slices --strict; ls out/{}.slices | tail -n +8"),
            "0007.png\nnotes");
  EXPECT_EQ(baked("--to slices --strict"), "");
}

TEST_F(Bake, EveryLevelKeepsToThePalette) {
  EXPECT_EQ(output("printf '%s\\n' ff0000 00ff00 >p.hex; voxbake src out -r 8 --lods 2 --palette "
                   "p.hex --to obj --colors vertex\n"
                   "awk '/^v / {print $5, $6, $7}' out/a/*_lod2.obj | sort -u | xargs"),
            "0 1 0 1 0 0");
}

TEST_F(Bake, LinksStayInsideTheAssetRoot) {
  write("private/b.obj", kTriangle);
  output(
      "cd src; ln -s ../private folder; ln -s ../private/b.obj c.obj; ln -s a inner; ln -s . loop");
  expectFailure("voxbake src out -r 8 --asset-root src", 1, "c.obj: a link that leads outside");
  const std::string sources =
      "jq -r '.assets[].source, \"|\", .failures[].source' out/manifest.json | xargs";
  EXPECT_EQ(output(sources), "a/toadstool.obj inner/toadstool.obj | c.obj folder");
  EXPECT_EQ(output("voxbake src out -r 8; " + sources),
            "a/toadstool.obj c.obj folder/b.obj inner/toadstool.obj |");
}

TEST_F(Bake, AFarmResumesOnlyFromTheSameInput) {
  write("old.obj", kTriangle);
  // The shards stay, since the output is a folder.
  const std::string farm =
      "HOME=$PWD voxfarm --sshlogin : shards src/a/toadstool.obj -r 8 --shards 2 -v -o a.svt";
  expectFailure("touch -d 2001-01-01 old.obj; mkdir a.svt; " + farm, 1, "2 jobs to do");
  expectFailure(farm + " -j 1", 1, "0 jobs to do");
  expectFailure("rmdir a.svt; mv old.obj src/a/toadstool.obj; " + farm, 0, "2 jobs to do");
  output("voxelize src/a/toadstool.obj -r 8 | cmp - a.svt");
}

TEST_F(Bake, AFarmOfThisHostSaysAndWritesWhatThePlainRunDoes) {
  const std::string farm = "HOME=$PWD voxfarm --sshlogin : ";
  const std::string shards = farm + "shards src/a/toadstool.obj --shards 2 ";
  output("printf '%s\\n' 0000ff ff0000 ffffff >p.hex; " + shards +
         "-j 1 -r 16 --palette p.hex -o a.vox\n"
         "voxelize src/a/toadstool.obj -r 16 --palette p.hex -o b.vox; cmp a.vox b.vox");
  for (const std::string& wrong :
       {shards + "-r 0 -o c.svt", shards + "-o c.glb", farm + "assets src out -o c",
        farm + "assets src out --pending"}) {
    expectFailure(wrong, 2, "see voxfarm --help");
  }
  expectFailure(shards + "-s 100 --fill centers --strict -o c.svt", 1, "no voxels");
  expectFailure("rm src/a/*.png; " + farm + "assets src out -r 8", 0, "warning: a/toadstool.obj: ");
}

/// Against an sshd of its own, on loopback.
class Farm : public Bake {
 protected:
  void SetUp() override {
    if (std::getenv("VOXPIPE_SSHD") == nullptr) GTEST_SKIP() << "VOXPIPE_SSHD is not set";
    // While the file "doomed" exists, the next job that is sent is killed, with all its processes.
    write("login", R"(if ((${#SSH_ORIGINAL_COMMAND} > 200)) && rm "$1/doomed" 2>/dev/null; then
        ( sleep 0.05; kill -KILL 0 ) &
        sh -c "$SSH_ORIGINAL_COMMAND"; wait
      fi
      echo job >>"$1/logins"; exec sh -c "$SSH_ORIGINAL_COMMAND")");
    output(
        R"(ssh-keygen -q -t ed25519 -N '' -f key; [ -d /run/sshd ] || [ $(id -u) != 0 ] || mkdir /run/sshd
      for try in 1 2 3 4 5; do
        port=$((20000 + RANDOM % 10000))
        "$VOXPIPE_SSHD" -f /dev/null -h $PWD/key -o ListenAddress=127.0.0.1:$port -o PidFile=$PWD/pid -o StrictModes=no \
          -o AuthorizedKeysFile=$PWD/key.pub -o PasswordAuthentication=no -o "ForceCommand=bash $PWD/login $PWD" -E $PWD/sshd.log
        for wait in $(seq 100); do [ -s pid ] && break 2; sleep 0.02; done
      done
      printf 'Host one two\nHostName 127.0.0.1\nPort %s\nIdentityFile %s\nStrictHostKeyChecking no\nUserKnownHostsFile /dev/null\nLogLevel QUIET\n' $port $PWD/key >config)");
  }
  void TearDown() override { run("kill $(cat pid)"); }

  const std::string farm = "HOME=$PWD voxfarm --ssh \"ssh -F $PWD/config\" --sshlogin 1/one,1/two ";
};

TEST_F(Farm, RetriesAndResumesShards) {
  const std::string shards =
      farm + "shards src/a/toadstool.obj -r 600 --no-color --shards 4 -o 'my tree.svt' ";
  const std::string compare =
      "; test ! -e doomed -a ! -e 'my tree.svt.shards'; cmp whole.svt 'my tree.svt'; rm 'my "
      "tree.svt'";
  output("voxelize src/a/toadstool.obj -r 600 --no-color -o whole.svt; touch doomed; " + shards +
         compare);

  expectFailure("touch doomed; " + shards + "--retries 1", 1, "run the same command again");
  const int left = 4 - std::stoi(output("ls my*.shards/*/*.svt | wc -l"));
  EXPECT_LE(left, 1);
  EXPECT_EQ(output(shards + "-v 2>&1" + compare),
            "voxfarm: info: " + std::to_string(left) + " jobs to do");
}

TEST_F(Farm, SpreadsAssets) {
  for (const std::string name : {"b c", "d'e", "f{}"}) write("src/" + name + ".obj", kTriangle);
  EXPECT_EQ(
      output(
          "touch doomed; " + farm +
          "assets src out -r 8 -v 2>&1; test ! -e doomed; jq '.assets | length' out/manifest.json"),
      "voxfarm: info: 4 jobs to do\n4");
  EXPECT_GE(std::stoi(output("wc -l <logins")), 4);
  EXPECT_EQ(output("voxbake src local -r 8; diff -r -x .voxbake out local; " + farm +
                   "assets src out -r 8 -v 2>&1"),
            "voxfarm: info: 0 jobs to do");
}

}  // namespace
}  // namespace voxpipe::test
