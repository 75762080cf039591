// Meshes and shapes as operands, and meshes as results. ADMesh and PrusaSlicer are the judges.

#include <numbers>
#include <sstream>

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

class Operands : public Scratch {
 protected:
  Operands() {
    writeStl("a.stl", boxFacets(0, 20));
    writeStl("b.stl", boxFacets(10, 30));
    output("cp $DATA/toadstool.* .");
  }

  void writeStl(const std::string& name, const std::vector<Facet>& facets) const {
    std::string text = "solid part\n";
    for (const Facet& facet : facets) {
      text += "facet normal 0 0 0\nouter loop\n";
      for (const Vec3& at : facet) text += fmt::format("vertex {} {} {}\n", at.x, at.y, at.z);
      text += "endloop\nendfacet\n";
    }
    write(name, text + "endsolid part\n");
  }

  /// A box from the origin, with these sides.
  void write3mf(const std::string& name, const Vec3& sides) const {
    std::string vertices;
    std::string triangles;
    for (int next = 0; const Facet& facet : boxFacets(Vec3(0), sides)) {
      for (const Vec3& at : facet) {
        vertices += fmt::format(R"(<vertex x="{}" y="{}" z="{}"/>)", at.x, at.y, at.z);
      }
      triangles += fmt::format(R"(<triangle v1="{}" v2="{}" v3="{}"/>)", next, next + 1, next + 2);
      next += 3;
    }
    write(
        "p/3D/3dmodel.model",
        R"(<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"><resources><object id="1"><mesh><vertices>)" +
            vertices + "</vertices><triangles>" + triangles +
            R"(</triangles></mesh></object></resources><build><item objectid="1"/></build></model>)");
    output("cd p; zip -qr ../" + name + " .");
  }

  struct Part {
    Vec3 low;
    Vec3 high;
    int triangles;
    double volume;
  };

  /// Runs the command with -o, and expects an STL that needs no repair.
  Part partFrom(const std::string& command) const {
    output(command + " -o out.stl");
    return partIn("out.stl");
  }

  Part partIn(const std::string& file) const {
    std::istringstream report(output("admesh --exact " + file + R"( | tr -d , | awk '
        /^Min [XYZ]/ { print $4, $8 } /^Number of facets/ { print $5 } /Volume/ { print $NF }
        /^Total disconnected|^Degenerate|^Backwards/ { faults += $NF } END { print faults }')"));
    Part part{};
    int faults = -1;
    for (int axis = 0; axis < 3; ++axis) report >> part.low[axis] >> part.high[axis];
    report >> part.triangles >> part.volume >> faults;
    EXPECT_EQ(faults, 0) << file;
    return part;
  }

  std::string info(const std::string& command, const std::string& fields) const {
    return output(command + " | voxinfo --json | jq -c '" + fields + "'");
  }
};

testing::AssertionResult isNear(const Vec3& actual, const Vec3& expected, double most = 0.01) {
  if (glm::distance(actual, expected) <= most) return testing::AssertionSuccess();
  return testing::AssertionFailure() << actual.x << ',' << actual.y << ',' << actual.z;
}

TEST_F(Operands, TwoBoxesGiveFewTrianglesAndTheirVolume) {
  Random random(1);
  for (int round = 0; round < 3; ++round) {
    const Vec3 low = round == 0 ? Vec3(10) : random.point(4, 17);
    writeStl("b.stl", boxFacets(low, low + 20.0));
    const double shared = (20 - low.x) * (20 - low.y) * (20 - low.z);
    for (const auto& [operation, volume] :
         {std::pair("union", 16000 - shared), {"subtract", 8000 - shared}, {"intersect", shared}}) {
      const Part part = partFrom(fmt::format("csg {} a.stl b.stl", operation));
      EXPECT_LE(part.triangles, 60) << operation;
      EXPECT_NEAR(part.volume, volume, 0.002 * volume) << operation;
    }
  }
}

TEST_F(Operands, ATiltedBoxKeepsStraightEdges) {
  writeStl("tilted.stl", tilted(boxFacets(-10, 10), 3));
  EXPECT_LE(partFrom("mesh tilted.stl").triangles, 40);
}

TEST_F(Operands, AShapeTakesItsPlaceAmongTheOthers) {
  const std::string rod = " --shape 'cylinder --radius 3 --height 50 --axis z --center 10,10,10' ";
  const double section = std::numbers::pi * 9;
  EXPECT_NEAR(partFrom("csg subtract a.stl" + rod + "-r 64").volume, 8000 - 20 * section, 4);
  EXPECT_NEAR(partFrom("csg subtract" + rod + "a.stl -r 128").volume, 30 * section, 8);
  expectFailure("csg subtract a.stl --shape 'cylinder --radius 1'", 2,
                "--shape: cylinder needs --height");
  expectFailure("csg subtract a.stl --shape sphere --radius 1", 2, "quotes");
  expectFailure("mesh a.stl out.stl", 2, "after -o");
  expectFailure("csg subtract a.stl --shape 'sphere --radius 1 -s 2'", 2, "outside the quotes");
  output("cp toadstool.png 'my map.png'");
  EXPECT_EQ(info(R"(csg union --shape 'image "my map.png"' --shape 'box --size 1,1,1' -s 1)",
                 ".max[0] - .min[0]"),
            "511");
}

TEST_F(Operands, AVastCutterCostsOnlyThePartThatCuts) {
  writeStl("half.stl", boxFacets({-1e6, -1e6, 5}, Vec3(1e6)));
  EXPECT_NEAR(partFrom("csg subtract a.stl half.stl -r 64").volume, 2000, 1);
  EXPECT_NEAR(partFrom("csg intersect --shape 'box --size 1e6,1e6,10' a.stl -r 64").volume, 2000,
              1);
}

TEST_F(Operands, TheGridFollowsFromTheJob) {
  const std::string fields = "[.voxel_size, .channels]";
  EXPECT_EQ(info("csg subtract a.stl b.stl", fields), R"([0.078125,["color","surface"]])");
  EXPECT_EQ(info("csg union a.stl b.stl", ".voxel_size * 256"), "30");
  EXPECT_EQ(info("csg intersect a.stl b.stl -r 20", ".voxel_size"), "0.5");
  EXPECT_EQ(info("voxmorph offset --by 6 a.stl -r 32", ".voxel_size"), "1");
  EXPECT_EQ(info("voxconvert a.stl --to txt -r 4", ".voxels"), "64");
  EXPECT_EQ(info("voxconvert a.stl --to vox", ".max[0] - .min[0] + 1"), "128");

  output("voxelize a.stl -s 2 -o blocks.svt; voxelize a.stl -s 4 --with surface -o exact.svt");
  EXPECT_EQ(info("csg union blocks.svt b.stl", fields), R"([2,["color"]])");
  EXPECT_EQ(info("csg subtract b.stl exact.svt", fields), R"([4,["color","surface"]])");
  EXPECT_EQ(info("csg union exact.svt b.stl -s 1", ".voxel_size"), "1");
  EXPECT_EQ(info("voxshape sphere --radius 1 --like a.stl", ".voxel_size"), "0.078125");
}

TEST_F(Operands, LengthsOfAMeshAreInItsOwnUnits) {
  EXPECT_NEAR(partFrom("voxmorph hollow a.stl --by 2 -r 64").volume, 8000 - 16 * 16 * 16, 4);
  EXPECT_TRUE(isNear(partFrom("translate a.stl --by 0.3,-7,2 -r 16").low, {0.3, -7, 2}));
  const Part turned = partFrom("translate a.stl --mirror x --scale 0.5 --center -r 16");
  EXPECT_TRUE(isNear(turned.high, Vec3(5)));
  EXPECT_NEAR(turned.volume, 1000, 0.1);

  output("voxelize a.stl -s 0.5 --with surface -o a.svt");
  EXPECT_TRUE(isNear(partFrom("voxmorph offset a.svt --by -2").low, Vec3(1)));
  EXPECT_TRUE(isNear(partFrom("voxmorph offset a.svt --by -2 --world").low, Vec3(2)));
  output("voxdistance a.stl -s 0.5 --band 2 -o a.npy; voxdistance a.svt --band 4 | cmp - a.npy");
  output("mesh toadstool.obj -s 0.0625 --error 0.03125 -o a.stl");
  output("voxconvert toadstool.obj -s 0.0625 | mesh --error 0.5 --format stl | cmp - a.stl");
}

TEST_F(Operands, PartsForASlicerAreNotTurned) {
  write3mf("part.3mf", {4, 8, 16});
  EXPECT_TRUE(isNear(partFrom("mesh part.3mf -r 16").high, {4, 8, 16}));
  EXPECT_TRUE(isNear(partFrom("csg intersect part.3mf a.stl -r 16").high, {4, 8, 16}));
  EXPECT_TRUE(isNear(partFrom("voxelize part.3mf -r 16 --up z").high, {4, 8, 16}));
  // With a file that has y up, or as a tree from voxelize, it stands upright.
  output("mesh part.3mf -r 16 -o upright.obj");
  EXPECT_TRUE(isNear(partFrom("mesh upright.obj -r 16").high, {4, 16, 0}));
  EXPECT_EQ(info("voxelize part.3mf -s 1", ".max"), "[3,15,-1]");
  EXPECT_TRUE(isNear(partFrom("mesh upright.obj -r 16 --output-up z").high, {4, 8, 16}));
}

TEST_F(Operands, EveryProgramWritesAClosedStl) {
  // These two voxels touch only along an edge.
  write("pinch.txt", "0 0 0\n1 1 0\n");
  EXPECT_NEAR(partFrom("voxconvert pinch.txt").volume, 2, 0.02);
  EXPECT_GT(partFrom("voxelize toadstool.obj -r 16").volume, 1.8);
  EXPECT_NEAR(partFrom("voxshape sphere --radius 10 -r 64").volume, 4188.8, 10);
  EXPECT_NEAR(partFrom("lod a.stl -r 32").volume, 8000, 1);
  EXPECT_NEAR(partFrom("mesh a.stl --style greedy").volume, 8000, 1);

  writeStl("two.stl", boxFacets(0, 20) + boxFacets(30, 40));
  output("voxsplit two.stl -r 64 -o 'part{}.stl'; lod a.stl -r 32 --chain 'level{}.stl'");
  EXPECT_NEAR(partIn("part1.stl").volume, 1000, 1);
  EXPECT_NEAR(partIn("level1.stl").volume, 8000, 1);
}

TEST_F(Operands, ABrokenMeshComesOutClosed) {
  std::vector<Facet> broken = without(boxFacets(0, 20), {4}) + boxFacets(5, 15);
  std::swap(broken[0][0], broken[0][1]);
  writeStl("broken.stl", broken);
  const Part part = partFrom("mesh broken.stl -r 64");
  EXPECT_EQ(part.triangles, 12);
  EXPECT_NEAR(part.volume, 8000, 1);
}

TEST_F(Operands, NothingPokesThroughTheBaseOfAPart) {
  Random random(2);
  std::vector<Facet> part = boxFacets({0, 0, 0}, {32, 4, 8});
  for (int i = 0; i < 8; ++i) {
    const Vec3 foot(random.real(1, 30), random.real(8, 30), 0);
    part = std::move(part) + boxFacets(foot, foot + Vec3(0.2, 0.2, 8)) +
           boxFacets(foot - Vec3(0, 8, 0), foot + Vec3(0.2, 0, 0.2));
  }
  // These ribs narrow toward the base, which cuts them off between the samples.
  for (int i = 0; i < 6; ++i) {
    std::vector<Facet> rib = boxFacets({0.05, 31, 0}, {0.9, 32, 1.5});
    for (Facet& facet : rib) {
      for (Vec3& at : facet) at.x = 4 * i + 0.6 + at.x * (0.3 + 0.04 * i + 0.3 * at.z);
    }
    part = std::move(part) + rib;
  }
  writeStl("pins.stl", part);
  EXPECT_GT(partFrom("mesh pins.stl -r 32").low.z, -0.02);
}

TEST_F(Operands, ABudgetAlonePicksTheStyle) {
  output(
      "voxelize toadstool.obj -r 32 --with surface -o exact.svt; voxelize toadstool.obj -r 32 "
      "--with vertex -o round.svt");
  const auto same = [&](const std::string& first, const std::string& second) {
    output("cmp <(mesh --triangles 200 " + first + ") <(mesh --triangles 200 " + second + ")");
  };
  same("exact.svt", "exact.svt --style sharp");
  same("round.svt", "round.svt --style hybrid");
  same("toadstool.obj -r 32", "exact.svt");
  output("mkdir in; cp toadstool.* in; voxbake in out -r 32 --triangles 200 --to stl");
  EXPECT_NEAR(partIn("out/toadstool.stl").volume, 1.859, 0.15);
}

TEST_F(Operands, VertexColoursAreNotThinnedAway) {
  const std::string striped =
      "csg paint a.stl --shape 'box --size 99,99,4 --center 0,0,10 --color ff0000' -r 20";
  EXPECT_EQ(
      output(striped + " -o a.ply; voxelize a.ply -s 1 | voxconvert --to txt | grep '^10 0 10 '"),
      "10 0 10 ff0000");
  EXPECT_EQ(output(striped +
                   " -o a.glb; voxinfo a.glb --json | jq -c '[.triangles, (.textures | length)]'"),
            "[12,1]");
}

TEST_F(Operands, ABadOneGetsTheErrorOfVoxelizeAndTouchesNoOutput) {
  output(
      "voxshape box --size 1,2,3 -r 4 -o whole.stl; head -c 300 whole.stl >cut.stl; echo old "
      ">c.stl");
  write("bad.obj", "v 0 0 0\nv 1 0 0\nf 1 2 9\n");
  for (const std::string bad : {"cut.stl", "bad.obj", "toadstool.png", "absent.stl"}) {
    const std::string error = run("voxelize " + bad).err.substr(std::string("voxelize").size());
    EXPECT_NE(error.find(bad), std::string::npos);
    expectFailure("csg subtract a.stl " + bad + " -o c.stl", 1, error);
  }
  EXPECT_EQ(read("c.stl"), "old\n");
}

TEST_F(Operands, TheContentSaysWhetherItIsAMeshOrATree) {
  output("voxelize a.stl -r 4 -o a.svt; cp a.svt tree.obj; cp a.stl mesh.svt");
  EXPECT_EQ(info("cat tree.obj", ".voxels"), "64");
  EXPECT_EQ(output("voxinfo mesh.svt --json | jq .triangles"), "12");
  // Whole numbers were cells in the releases, whatever the file's name.
  write("cells.xyz", "1 2 3\n4 5 6\n");
  write("cloud.xyz", "1.5 2 3\n4 5 6\n");
  EXPECT_EQ(
      output("voxinfo cells.xyz --json | jq .voxels; voxinfo cloud.xyz --json | jq .vertices"),
      "2\n2");
  EXPECT_EQ(info("{ seq 2000 | sed 's/^/# /'; grep -v mtl toadstool.obj; }", ".triangles"), "1472");
  // This header is also that of a Qubicle file.
  output(
      "voxshape box --size 1,2,3 -r 4 -o b.stl; { printf STL; head -c 77 /dev/zero; tail -c +81 "
      "b.stl; } >c.stl");
  EXPECT_EQ(info("cat c.stl", ".triangles"), "12");
}

TEST_F(Operands, TheOptionsOfVoxelizeApplyToMeshesOnly) {
  EXPECT_EQ(info("translate a.stl -r 4 --fill surface --no-color", "[.voxels, .channels]"),
            R"([56,["surface"]])");
  expectFailure("voxelize a.stl -r 4 | lod --fill surface --strict", 1, "no input is a mesh");
  output("mesh toadstool.obj -r 16 -o a.glb --depfile a.d; grep -q toadstool.png a.d");
}

TEST_F(Operands, AFilmGetsAWarningOnItsWayToASlicer) {
  writeStl("sheet.stl", tilted(quadFacets({0, 0, 0}, {20, 0, 0}, {0, 20, 0}), 1));
  expectFailure("mesh sheet.stl -r 32 -o out.stl --strict", 1, "voxmorph offset");
  output("mesh sheet.stl -r 32 -o out.obj --strict");
  EXPECT_GT(partFrom("voxmorph offset sheet.stl --by 1 -r 32").volume, 800);
}

TEST_F(Operands, PrusaSlicerSlicesTheResultsWithoutRepair) {
  if (std::getenv("VOXPIPE_SLICER") == nullptr) GTEST_SKIP() << "VOXPIPE_SLICER is not set";
  std::vector<std::string> commands{"csg subtract a.stl b.stl",
                                    "voxmorph hollow a.stl --by 2 -r 64",
                                    "translate toadstool.obj --scale 10 --output-up z -r 64"};
  if (!corpusFile("").empty()) {
    commands.push_back("translate --scale 5 -r 96 --output-up z " +
                       corpusFile("open/teapot.obj").string());
    commands.push_back("mesh -r 96 " + corpusFile("cad/featuretype.3MF").string());
  }
  for (const std::string& command : commands) {
    output(command + " -o out.stl");
    const std::string slicer = "HOME=$PWD \"$VOXPIPE_SLICER\" out.stl ";
    // After this line it lists each kind of repair that it made.
    EXPECT_EQ(run(slicer + "--info | grep -A 1 ^manifold | cut -d ' ' -f 1-3 | xargs").out,
              "manifold = yes number_of_parts =\n")
        << command;
    EXPECT_EQ(run(slicer + "--export-gcode -o out.gcode").status, 0) << command;
  }
}

}  // namespace
}  // namespace voxpipe::test
