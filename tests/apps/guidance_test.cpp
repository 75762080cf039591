// What the programs tell a new user: hints, descriptions, and the front door.

#include <numbers>

#include "support/scratch.hpp"

namespace voxpipe::test {
namespace {

class Hints : public Scratch {
 protected:
  Hints() {
    output(
        "voxshape sphere --radius 6 -o blocks.svt; voxshape torus --radius 9 --tube 3 --with "
        "surface -o exact.svt");
  }

  /// What it says on a terminal. In a script it must be silent.
  std::string onTerminal(const std::string& command) const {
    output(command + " --strict");
    write("command", command + " --strict");
    return output("script -qec 'bash command' /dev/null </dev/null");
  }
  void expectHint(const std::string& command, const std::string& words) const {
    const std::string said = onTerminal(command);
    EXPECT_NE(said.find(": hint: "), std::string::npos) << command;
    EXPECT_NE(said.find(words), std::string::npos) << said;
    EXPECT_EQ(onTerminal(command + " -q"), "");
  }
};

TEST_F(Hints, ComeOnlyOnATerminal) {
  expectHint("mesh exact.svt -o a.glb", "meshed as blocks");
  expectHint("mesh blocks.svt -o a.stl", "--watertight");
  expectHint("mesh blocks.svt --style sharp -o a.stl", "no exact surface");
  expectHint("voxconvert blocks.svt -o a.voxels", "written as svt");
  expectHint("csg subtract exact.svt --shape 'sphere --radius 2 --center 0,50,0' -o a.svt",
             "cuts nothing");
  // This one goes through the ring's hole.
  expectHint("csg subtract exact.svt --shape 'sphere --radius 2' -o a.svt", "cuts nothing");
  expectHint("csg intersect exact.svt --shape 'sphere --radius 2' -o a.svt", "do not overlap");
  output("mesh blocks.svt -o blocks.glb");
  expectHint("mesh blocks.glb -r 12 -o a.stl", "--output-up z");
  expectHint("mesh blocks.glb -r 12 --triangles 2000 -o a.glb", "may be heavier");
  expectHint("voxmorph hollow exact.svt --by 4 -o a.svt", "stays solid");
}

TEST_F(Hints, DoNotComeWhereAllIsWell) {
  for (const char* command :
       {"mesh exact.svt --style greedy -o a.glb", "mesh blocks.svt -o a.glb",
        "mesh blocks.svt --watertight -o a.stl",
        "csg subtract exact.svt --shape 'box --size 50,2,50 --center 0,3.8,0' -o a.stl"}) {
    EXPECT_EQ(onTerminal(command), "") << command;
  }
}

class Voxinfo : public Scratch {
 protected:
  std::string fieldsOf(const std::string& arguments, const std::string& fields) const {
    return output("voxinfo --json " + arguments + " | jq -c '" + fields + "'");
  }
};

TEST_F(Voxinfo, DescribesAMesh) {
  EXPECT_EQ(fieldsOf("$DATA/toadstool.obj", "[.triangles, .closed, .materials, .textures]"),
            R"([1472,true,["toadstool"],["512x256"]])");
  write("two.obj",
        "v 0 0 0\nv 3 0 0\nv 0 4 0\nv 0 0 5\nv 3 0 5\nv 0 4 5\nv 9 9 9\nf 1 2 3\nf 4 5 6\n");
  EXPECT_EQ(
      fieldsOf("two.obj --measure", "[.vertices, .parts, .closed, .open_edges, .size, .area]"),
      "[6,2,false,6,[3,4,5],12]");
}

TEST_F(Voxinfo, MeasuresInWorldUnits) {
  output("voxshape box --size 2,3,4 -s 0.5 -o a.svt; voxshape box --size 2,3,4 -r 8 -o a.stl");
  for (const std::string file : {"a.svt", "a.stl"}) {
    EXPECT_EQ(fieldsOf("--measure " + file, "[.size, .volume, .area]"), "[[2,3,4],24,52]") << file;
  }
  output("voxshape sphere --radius 3 -s 0.1 --center 1000,0,0 --with surface -o ball.svt");
  EXPECT_NEAR(std::stod(fieldsOf("--measure ball.svt", ".volume")), 36 * std::numbers::pi, 0.1);
  EXPECT_NEAR(std::stod(fieldsOf("--measure ball.svt", ".area")), 36 * std::numbers::pi, 0.1);
  // Where parts overlap, the volume counts once.
  output(
      "for x in 0 1; do voxshape box --size 2,2,2 --center $x,0.1,0.$x -r 4 -o $x.stl; done; { "
      "head -c 80 0.stl; printf '\\30\\0\\0\\0'; tail -qc +85 0.stl 1.stl; } >both.stl");
  EXPECT_NEAR(std::stod(fieldsOf("--measure both.stl", ".volume")), 16 - 1 * 2 * 1.9, 0.01);
}

using FrontDoor = Scratch;

TEST_F(FrontDoor, ListsEveryProgramAndRunsIt) {
  EXPECT_EQ(output("voxpipe | sed -n '/^Usage/,/^Each/s/^  //p' | cut -d ' ' -f 1 | sort"),
            output("ls " VOXPIPE_BIN " | grep -vx voxpipe | sort"));
  EXPECT_EQ(output("voxpipe voxshape box --size 2,3,4 | voxpipe translate | voxpipe info --json | "
                   "jq .voxels"),
            "24");
  EXPECT_TRUE(output("voxpipe --version").starts_with("voxpipe 1."));
  expectFailure("voxpipe mesh absent.svt", 1, "mesh: error: absent.svt");
  expectFailure("voxpipe sh", 2, "no program named 'sh'");
}

}  // namespace
}  // namespace voxpipe::test
