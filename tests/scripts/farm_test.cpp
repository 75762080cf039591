#include <cstdlib>

#include "batch/baking.hpp"

namespace voxpipe::test {
namespace {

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
