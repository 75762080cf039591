#include "support/scratch.hpp"

namespace voxpipe::test {
namespace {

/// Each program that reads a tree, reading standard input.
class EveryReader : public Scratch, public testing::WithParamInterface<const char*> {
 protected:
  EveryReader() { output("voxshape torus --radius 9 --tube 3 -o in.svt; echo old >out"); }
  std::string command = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Programs, EveryReader,
                         testing::Values("csg intersect <(echo 900 0 0) -", "translate --by 1,0,0",
                                         "lod", "mesh", "voxmorph dilate", "voxinfo", "voxconvert",
                                         "voxrender --size 8x8", "voxsplit --largest 1", "voxhull",
                                         "voxdistance --band 1", "mesh --style sharp",
                                         "voxmorph offset", "voxshape box --size 1,1,1 --like -"));

TEST_P(EveryReader, RefusesDamageAndKeepsTheEarlierFile) {
  const std::string stage = " | " + command + " -o out";
  expectFailure("head -c -1 in.svt" + stage, 1, "truncated");
  expectFailure("cat in.svt in.svt" + stage, 1, "follow the end");
  expectFailure("{ head -c 300 in.svt; printf '\\125\\252'; tail -c +303 in.svt; }" + stage, 1,
                "standard input: offset");
  expectFailure("cat $DATA/toadstool.png" + stage, 1, "PNG image");
  EXPECT_EQ(run("voxelize absent.obj" + stage + "; echo ${PIPESTATUS[@]}").out, "1 1\n");
  EXPECT_EQ(output("ls -A | xargs; cat out"), "in.svt out\nold");
}

TEST_P(EveryReader, ReportsAFailedWrite) {
  expectFailure(command + " <in.svt >/dev/full", 1, "No space left");
  expectFailure(command + " <in.svt -o absent/out", 1, "absent/out: cannot write");
  // A limit on file size stands for a full disk.
  expectFailure("(ulimit -f 0; " + command + " <in.svt -o out) 2>&1 | cat >&2", 1,
                "cannot write: File too large");
  EXPECT_EQ(output("ls -A | xargs; cat out"), "in.svt out\nold");
}

TEST_P(EveryReader, WritesToAnyKindOfOutput) {
  const std::string make = command + " <in.svt";
  output(make + " >expected; " + make + " -o /dev/null; " + make +
         " -o /dev/stdout | cmp - expected\n" + "mkfifo fifo; cmp fifo expected & " + make +
         " -o fifo; wait $!; test -p fifo");
}

class EveryProgram : public Scratch, public testing::WithParamInterface<const char*> {};
INSTANTIATE_TEST_SUITE_P(Programs, EveryProgram,
                         testing::Values("voxelize", "csg", "translate", "lod", "mesh", "voxshape",
                                         "voxmorph", "voxsplit", "voxdistance", "voxhull",
                                         "voxinfo", "voxconvert", "voxrender"));

TEST_P(EveryProgram, HasHelpWhoseExamplesWork) {
  const std::string name = GetParam();
  EXPECT_TRUE(output(name + " --version").starts_with(name + " 1."));
  output(name +
         " --help | sed -n '/^Examples:/,/^$/s/^  //p' >examples; test -s examples; cp "
         "$DATA/toadstool.* .; source examples >/dev/null");
  EXPECT_EQ(output("source <(" + name +
                   " --print-bash-completion); COMP_WORDS=(x --stri); COMP_CWORD=1; _voxpipe_" +
                   name + "; echo $COMPREPLY"),
            "--strict");
  EXPECT_EQ(
      output(name +
             " --print-man-page | MANWIDTH=100 man --warnings -l - | grep -c -e '--threads N'"),
      "1");
  expectFailure(name + " --nonsense", 2, name + ": error: ");
  expectFailure(name + " -j 0", 2, "--threads: '0'");
}

using Programs = Scratch;

TEST_F(Programs, WrongUsageIsExitCode2) {
  for (const std::string arguments :
       {"-s 0", "-r 0", "-r 1.5", "-s 1 -r 2", "--origin 1,2,3", "-s 1 --origin 1,2", "--fill full",
        "--color red", "--with color", "--shard 0/2", "--shard 3/2", "--color ff0000 --no-color",
        "--depfile d", "-o a.png", "-r 4 -r 5", "-o a.schematic", "-o a.atlas",
        "--no-color --palette p", "--fill surface --interior ff0000"}) {
    expectFailure("voxelize absent.obj " + arguments, 2, "see voxelize --help");
  }
  for (const char* command : {"csg union a",
                              "csg union - -",
                              "csg xor a b",
                              "echo 0 0 0 | translate --by 1.5,0,0",
                              "translate --center --to-origin",
                              "lod --chain x.svt",
                              "lod --refine 1 --levels 2",
                              "mesh --smooth 1",
                              "mesh --colors texture",
                              "mesh --style cubes --watertight",
                              "mesh -o a.vox",
                              "voxshape sphere",
                              "voxshape box --size 1,1,1 --radius 1",
                              "voxmorph extrude",
                              "voxrender --size 9",
                              "voxrender -o a.svt",
                              "mesh --count -o a.obj",
                              "echo 0 0 0 | voxmorph erode --by 2000",
                              "mesh -o a.3mf",
                              "mesh -o a.txt",
                              "voxconvert --to slices"}) {
    expectFailure(command, 2, "--help");
  }
  expectFailure("script -qec 'voxshape sphere --radius 2' /dev/null >&2", 2, "terminal");
}

TEST_F(Programs, AnEmptyValueTakesNoOtherWord) {
  output("voxshape sphere --radius 3 -o a.svt; cp a.svt kept; voxshape box --size 9,1,1 -o b.svt");
  expectFailure("csg union --output= a.svt b.svt b.svt", 2, "--output has an empty value");
  expectFailure("csg union -o '' a.svt b.svt b.svt", 2, "--output: it is empty");
  expectFailure("csg union --output '' a.svt b.svt b.svt", 2, "--output: it is empty");
  expectFailure("csg union -o= a.svt b.svt", 2, "--output has an empty value");
  expectFailure("mesh a.svt --name ''", 2, "--name: it is empty");
  expectFailure("voxsplit a.svt --largest", 2, "--largest needs a value");
  EXPECT_EQ(read("a.svt"), read("kept"));
}

TEST_F(Programs, SmallJobsRunInLittleMemory) {
  if (VOXPIPE_IS_SANITIZED != 0) GTEST_SKIP() << "sanitizers need more address space";
  const std::string job = "voxelize $DATA/toadstool.obj -j 16 | mesh --format glb | cksum";
  EXPECT_EQ(output("ulimit -d 100000; " + job), output(job));
}

TEST_F(Programs, RunningOutOfMemoryAnywhereIsAnError) {
  if (VOXPIPE_IS_SANITIZED != 0) GTEST_SKIP() << "sanitizers need more address space";
  SKIP_WITHOUT_CORPUS();
  EXPECT_EQ(output("for limit in $(seq 16000 1000 44000); do (ulimit -v $limit; voxelize "
                   "$VOXPIPE_CORPUS/open/stanford-bunny.obj --with vertex -j 33 -o /dev/null "
                   "2>&-) && echo 0 || echo $?; done | sort -u | xargs"),
            "0 1");
}

TEST_F(Programs, StrictMakesAWarningAnError) {
  write("a.obj", "mtllib gone.mtl\nusemtl \x1b[2J\"\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  expectFailure("voxelize a.obj -o a.svt --strict", 1, "gone.mtl");
  EXPECT_EQ(output("ls"), "a.obj");
  expectFailure("voxelize a.obj -o a.svt", 0, "voxelize: warning: a.obj:1: ");
  output("voxelize a.obj -q --with material -o a.svt");
  EXPECT_EQ(output("voxinfo a.svt --json | jq -r '.materials | keys[0]'"), "\x1b[2J\"");
  EXPECT_EQ(output("voxinfo a.svt; voxinfo a.svt --json").find('\x1b'), std::string::npos);
}

TEST_F(Programs, TheOutputMayBeTheInputOrALink) {
  EXPECT_EQ(output("echo 0 0 0 | voxconvert -o a.svt; ln -s a.svt link; translate link --by 1,2,3 "
                   "-o link; translate a.svt --by 1,0,0 -o a.svt\n"
                   "test -L link; voxconvert link --to txt"),
            "2 2 3 ffffff");
}

TEST_F(Programs, NamesAreTakenAsTheyAre) {
  EXPECT_EQ(output("echo 1 2 3 >'[a,b]'; csg union '[a,b]' '[a,b]' -o tmp.x7Yq; voxinfo tmp.x7Yq "
                   "-o a.json; jq .voxels a.json"),
            "1");
  expectFailure("echo old >a.png; voxconvert tmp.x7Yq --to atlas -o a.v2", 2, "NAME.png");
  EXPECT_EQ(read("a.png"), "old\n");
}

TEST_F(Programs, APipeMayBeNonBlocking) {
  // dd leaves its flags on the pipes that it shares with the next command.
  EXPECT_EQ(output("{ sleep 0.2; voxshape box --size 40,40,40; } | { dd iflag=nonblock "
                   "oflag=nonblock count=0 status=none; "
                   "voxconvert --to txt; } | { sleep 0.4; wc -l; }"),
            "64000");
}

TEST_F(Programs, AReadOnlyFolderIsAnError) {
  // Without this capability, root too is held to the permissions.
  const std::string asUser = "$([ $(id -u) != 0 ] || echo setpriv --bounding-set -dac_override) ";
  expectFailure("mkdir shut; echo old >shut/a; chmod 555 shut; " + asUser +
                    "voxshape sphere --radius 2 -o shut/a",
                1, "Permission denied");
  EXPECT_EQ(output("chmod 755 shut; ls -A shut; cat shut/a"), "a\nold");
}

TEST_F(Programs, TheOutputMayBeAMountedFile) {
  if (run("unshare -rm true").status != 0) GTEST_SKIP() << "mounting is not allowed here";
  write("job", R"(set -e; mkdir shut; touch here shut/there; seq 9999 | tee a >b
chmod 555 shut; mount --bind a here; mount --bind b shut/there
if voxconvert absent -o here 2>/dev/null; then exit 1; fi; cmp a b
echo 1 2 3 | voxconvert --to txt -o here; echo 4 5 6 | setpriv --bounding-set -dac_override voxconvert --to txt -o shut/there; chmod 755 shut)");
  EXPECT_EQ(output("unshare -rm bash job; cat a b; ls -A | xargs"),
            "1 2 3 ffffff\n4 5 6 ffffff\na b here job shut");
}

TEST_F(Programs, AFullDiskLeavesAMountedFileAsItWas) {
  if (run("unshare -rm true").status != 0) GTEST_SKIP() << "mounting is not allowed here";
  write("job", R"(mkdir small; mount -t tmpfs -o size=16k none small; echo old | tee here >small/a
mount --bind small/a here; voxshape sphere --radius 30 | mesh --format obj -o here; cat here; ls | xargs)");
  const Outcome outcome = run("unshare -rm bash job");
  EXPECT_EQ(outcome.out, "old\nhere job small\n");
  EXPECT_NE(outcome.err.find("here: cannot write: No space left"), std::string::npos);
}

TEST_F(Programs, SeveralFilesAppearOnlyTogether) {
  expectFailure("mkdir m.mtl; echo old >m.obj; voxshape sphere --radius 3 | mesh -o m.obj", 1,
                "m.mtl: cannot write");
  expectFailure(
      "mkdir s_0002.png; voxshape sphere --radius 3 | voxconvert --to slices -o 's_{}.png'", 1,
      "s_0002.png");
  EXPECT_EQ(output("ls -A | xargs; cat m.obj"), "m.mtl m.obj s_0002.png\nold");
  EXPECT_EQ(output("voxshape box --size 1,100,1 | (ulimit -n 32; voxconvert --to slices -o many); "
                   "ls -A many | wc -l"),
            "100");
}

TEST_F(Programs, AFailureReachesTheEndOfAPipeOfText) {
  const std::string cutOff = "seq -f '0 0 %.0f' 0 512 9000000 | voxconvert | head -c -10 | ";
  expectFailure(cutOff + "mesh | voxelize -s 1 -o out", 1, "'the-writer-failed-here'");
  expectFailure(cutOff + "voxconvert --to txt | voxconvert -o out", 1, "'the-writer-failed-here'");
  expectFailure("echo 0 0 0 | lod --chain 'c{}.vox' -o c0.vox", 1, "two outputs");
  EXPECT_EQ(output("ls"), "");
}

TEST_F(Programs, AClosedPipeEndsQuietly) {
  EXPECT_EQ(output("voxshape sphere --radius 60 -o a.svt; trap '' PIPE; voxconvert a.svt --to txt "
                   "| head -c 1 >/dev/null || echo $?"),
            "141");
}

TEST_F(Programs, ASignalMidWriteLeavesNoTrace) {
  output("voxshape sphere --radius 200 -o in.svt; echo old >out; mkfifo fifo");
  for (const std::string signal : {"INT", "TERM", "KILL"}) {
    // The input is held open short of its end until the output has been started.
    const Outcome outcome = run(
        "set -m; lod fifo --levels 0 --chain 'c{}' -o out & exec 3>fifo; head -c -1 in.svt >&3\n"
        "until [ $(ls -l /proc/$!/fd | grep -c \"$PWD/[#.]\") = 2 ]; do sleep 0.01; done\n"
        "kill -" +
        signal + " $!; trap : INT; wait $!; kill -l $?");
    EXPECT_EQ(outcome.out, signal + "\n");
    EXPECT_EQ(output("ls -A | xargs; cat out"), "fifo in.svt out\nold");
  }
}

TEST_F(Programs, ASecondSignalWaitsForTheCleaning) {
  // With so few descriptors, most slices have hidden names.
  const Outcome outcome =
      run("voxshape box --size 64,16000,64 -o in.svt; (ulimit -n 32; exec voxconvert in.svt -j 4 "
          "--to slices -o 's{}.png') &\n"
          "until [ $(ls -A | wc -l) -gt 500 ]; do sleep 0.01; done; while kill $! 2>/dev/null; do "
          ":; done; ls -A");
  EXPECT_EQ(outcome.out, "in.svt\n");
}

TEST_F(Programs, LimitsHoldInLittleMemory) {
  if (VOXPIPE_IS_SANITIZED != 0) GTEST_SKIP() << "sanitizers need more address space";
  const std::string limited = "ulimit -v 200000; echo old >out; ";
  expectFailure(limited + "voxelize $DATA/toadstool.obj -s 1e-9 -o out", 1, "limit");
  expectFailure(limited + "voxelize $DATA/toadstool.obj -r 1000000 -o out", 1, "--max-surface");
  expectFailure(limited + "voxshape box --size 1e9,1e-3,1e-3 --max-surface 1e8 -o out", 1,
                "--max-surface");
  expectFailure(limited + "voxshape image $DATA/toadstool.png --max-surface 1e3 -o out", 1,
                "--max-surface");
  expectFailure(limited + "voxshape sphere --radius 1e6 -o out", 1, "--max-surface");
  expectFailure(limited + "voxshape box --size 999,999,999 | mesh --style cubes -o out", 1,
                "limit");
  expectFailure(limited + "echo 0 0 0 | translate --by 3e9,0,0 -o out", 1, "coordinate limit");
  expectFailure(limited + "echo 0 0 0 | voxrender --size 8192x8192 -o out", 1, "out of memory");
  // The chunk after the header claims a gigabyte.
  expectFailure(
      limited +
          R"({ head -c 33 $DATA/toadstool.png; printf '@\0\0\0IDAT%9999s'; } | voxshape image - -o out)",
      1, "truncated");
  EXPECT_EQ(output("ls -A; cat out"), "out\nold");
}

TEST_F(Programs, LimitsOfSurfacesFieldsAndHullsHoldInLittleMemory) {
  if (VOXPIPE_IS_SANITIZED != 0) GTEST_SKIP() << "sanitizers need more address space";
  output(
      "echo old >out; voxshape box --size 20,20,20 --with surface -o a; printf '0 0 0\\n70000 0 0' "
      ">far; "
      "printf '0 0 0\\n2000 2000 2000' >wide; seq -f '0 0 %.0f' 0 2 40000 >many");
  const std::string limited = "ulimit -v 200000; ";
  for (const char* job : {"translate a --scale 1e5", "voxmorph offset far", "voxdistance far",
                          "voxdistance wide", "voxdistance a --pad 1024",
                          "voxdistance a --band 1024 --to vdb", "voxsplit many -o 'out{}' #"}) {
    expectFailure(limited + job + " -o out", 1, "limit");
  }
  for (const char* job :
       {"translate a --scale 1e7", "voxmorph offset a --by -1025", "voxdistance a --pad 1025",
        "voxdistance a --band 1025", "voxhull a --hulls 257", "voxhull a --vertices 7",
        "mesh a --texture-size 8193"}) {
    expectFailure(limited + job + " -o out", 2, "--help");
  }
  expectFailure("voxhull a --scale 1e39 --format glb -o out", 1, "32-bit floats");
  EXPECT_EQ(output("ls -A | xargs; cat out"), "a far many out wide\nold");
}

TEST_F(Programs, OneBarAtATimeShowsOnATerminalOnly) {
  write("slow",
        "{ head -c 400 in.svt; sleep 1.3; tail -c +401 in.svt; } | csg union in.svt - -o $1");
  output("voxshape sphere --radius 500 -o in.svt");
  const std::string shown = output("TERM=xterm script -qec 'bash slow a.svt' /dev/null");
  EXPECT_NE(shown.find("\rcsg ["), std::string::npos);
  EXPECT_NE(shown.find(" left"), std::string::npos);
  EXPECT_TRUE(shown.ends_with("\r\033[K"));
  EXPECT_EQ(
      output("TERM=xterm script -qec 'flock $(tty) bash slow a.svt' /dev/null; bash slow b.svt"),
      "");
}

}  // namespace
}  // namespace voxpipe::test
