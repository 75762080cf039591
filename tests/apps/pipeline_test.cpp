#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

class Pipeline : public Scratch {
 protected:
  std::string info(const std::string& command, const std::string& fields) const {
    return output(command + " | voxinfo --json | jq -c '" + fields + "'");
  }
};

TEST_F(Pipeline, GivesTheSameBytesAtAnyThreadCountAndOnAnyTarget) {
  const std::string pipeline =
      "voxelize $DATA/toadstool.obj -r 160 $J -o a.svt\n"
      "translate a.svt --by 30,0,-17 $J | csg subtract a.svt - $J | lod $J | tee b.svt | mesh $J "
      "-o out.obj\n"
      "voxrender b.svt --size 64x64 $J -o b.png; mesh b.svt --style hybrid --smooth 2 $J -o b.glb; "
      "voxconvert b.svt $J -o b.vox\n"
      "cat a.svt b.* out.* | cksum";
  const std::string expected = output("J='-j 1'\n" + pipeline);
  EXPECT_EQ(output("J='-j 7'\n" + pipeline), expected);
  EXPECT_EQ(output("export VOXPIPE_SIMD=scalar\n" + pipeline), expected);
  EXPECT_GT(read("out.obj").size(), 100000);
}

TEST_F(Pipeline, SaysWhatItRepairedAndWarnsOfARoom) {
  const auto writeObj = [&](const std::string& name, const std::vector<Facet>& facets) {
    std::string text;
    for (const Facet& facet : facets) {
      for (const Vec3& corner : facet) {
        text += fmt::format("v {} {} {}\n", corner.x, corner.y, corner.z);
      }
      text += "f -3 -2 -1\n";
    }
    write(name, text);
  };
  std::vector<Facet> prop = without(boxFacets(0.25, 9.75), {4});
  std::swap(prop[0][0], prop[0][1]);
  writeObj("prop.obj", prop + std::vector{prop[3]});
  const std::string said = run("voxelize prop.obj -s 1 -v -o a.svt").err;
  EXPECT_NE(said.find("duplicate triangles: 1; triangles turned: 1"), std::string::npos) << said;
  EXPECT_NE(said.find("holes capped: 1;"), std::string::npos) << said;

  writeObj("in/room.obj", reversed(boxFacets(0.25, 9.75)) + boxFacets(3.25, 6.75));
  expectFailure("voxelize in/room.obj -s 1 --strict -o a.svt", 1, "--facing keep");
  EXPECT_EQ(info("voxelize in/room.obj -s 1 --facing keep", ".voxels"), "552");
  EXPECT_EQ(output("voxbake in out -s 1 --to svt --facing keep --fill outer --close 1; voxinfo "
                   "--json out/room.svt | jq .voxels"),
            "1000");
  expectFailure("voxelize prop.obj --close 1 -o a.svt", 2, "--fill outer");
  expectFailure("voxelize prop.obj --fill outer --close 65 -o a.svt", 2, "64");
  expectFailure("voxelize prop.obj --fill thin --interior 000000 -o a.svt", 2, "inside");
}

TEST_F(Pipeline, SpotHasItsVolume) {
  SKIP_WITHOUT_CORPUS();
  const std::string spot =
      "voxelize $VOXPIPE_CORPUS/spot/spot_triangulated.obj --texture "
      "$VOXPIPE_CORPUS/spot/spot_texture.png";
  EXPECT_NEAR(std::stod(info(spot + " -r 300 --fill centers", ".voxels * pow(.voxel_size; 3)")),
              0.718259, 0.0002);
  EXPECT_EQ(info(spot + " -r 300", "[.min, .max[2]]"), "[[0,0,0],299]");
}

TEST_F(Pipeline, GridsLineUp) {
  output(
      "voxelize $DATA/toadstool.obj -r 20 -o a.svt; voxshape sphere --radius 0.5 -s 0.1 -o "
      "other.svt");
  EXPECT_EQ(output("voxelize $DATA/toadstool.obj --like a.svt | csg subtract a.svt - | voxinfo "
                   "--json | jq -c '[.voxels, .min]'"),
            "[0,null]");
  EXPECT_EQ(info("csg union <(voxshape box --size 2,2,2) <(voxshape box --size 2,2,2 --origin "
                 "-3,0,0) <(echo 9 9 9)",
                 ".voxels"),
            "9");
  expectFailure("csg union <(voxshape box --size 2,2,2) other.svt", 1,
                "size 1, origin 0,0,0, and other.svt has size 0.1, origin 0,0,0; make one with "
                "--like the other, or give --resample");
  EXPECT_EQ(info("csg union --resample <(echo 9 9 9) <(voxshape box --size 4,4,4 -s 0.25)",
                 "[.voxels, .voxel_size]"),
            "[65,1]");
  EXPECT_EQ(info("voxshape box --size 8,8,8 -s 0.5 --origin 1,2,3 | lod --levels 2",
                 "[.voxel_size, .origin]"),
            "[2,[1,2,3]]");
  EXPECT_EQ(output("printf 'v 1.2 2.2 3.2\\nv 1.8 2.2 3.2\\nv 1.2 2.8 3.8\\nf 1 2 3' | voxelize -s "
                   "1 --up z --color 102030 | voxconvert --to txt"),
            "1 3 -3 102030");
}

TEST_F(Pipeline, TranslateTurnsThenPlacesThenMoves) {
  const auto result = [&](const std::string& options) {
    return info("voxshape box --size 2,1,3 --center 3,0.5,1.5 -s 0.5 | translate " + options,
                "[.min, .max]");
  };
  EXPECT_EQ(result("--by -3,0,2"), "[[1,0,2],[4,1,7]]");
  EXPECT_EQ(result("--world --by -1.5,0,1"), "[[1,0,2],[4,1,7]]");
  EXPECT_EQ(result("--rotate z90 --mirror x"), "[[0,4,0],[1,7,5]]");
  EXPECT_EQ(result("--mirror x --rotate z90"), "[[-2,-8,0],[-1,-5,5]]");
  EXPECT_EQ(result("--by 1,1,1 --to-origin"), "[[1,1,1],[4,2,6]]");
  EXPECT_EQ(result("--center"), "[[-2,-1,-3],[1,0,2]]");
  expectFailure("echo 0 0 0 | translate --world --by 0.4,0,0", 0, "moving by 0,0,0");
}

TEST_F(Pipeline, ChannelsSurviveEveryStage) {
  const std::string stages =
      "voxelize $DATA/toadstool.obj -s 0.05 --with normal,uv,vertex,material | "
      "csg union - <(voxshape box --size 1,1,1 --center 9.5,0.5,0.5 -s 0.05) | translate --by "
      "2,0,4 | lod";
  EXPECT_EQ(info(stages, R"([.channels, .materials[""], .materials.toadstool + 1000 == .voxels])"),
            R"([["color","normal","uv","vertex","material"],1000,true])");
}

TEST_F(Pipeline, AChainHasEveryLevel) {
  output(
      "voxelize $DATA/toadstool.obj -r 70 --with vertex | tee a.svt | lod --levels 3 --chain "
      "'a_{}.svt'\n"
      "for n in 0 1 2 3; do lod a.svt --levels $n | cmp - a_$n.svt; mesh a_$n.svt --style hybrid "
      ">/dev/null; done");
  expectFailure("head -c -9 a.svt | lod --chain 'b_{}.svt'", 1, "truncated");
  EXPECT_EQ(output("ls | xargs"), "a.svt a_0.svt a_1.svt a_2.svt a_3.svt");
}

TEST_F(Pipeline, RefiningPutsVerticesOnTheCoarseSurface) {
  const std::vector<Facet> ball = ballFacets(Vec3(0), 6, 16);
  std::string obj;
  for (const Facet& facet : ball) {
    for (const Vec3& p : facet) {
      obj +=
          "v " + std::to_string(p.x) + ' ' + std::to_string(p.y) + ' ' + std::to_string(p.z) + '\n';
    }
    obj += "f -3 -2 -1\n";
  }
  write("ball.obj", obj);
  output(
      "voxelize ball.obj -s 1 --with vertex --color ff0000 --interior 0000ff | lod --refine 2 -o "
      "fine.svt");
  const Tree fine = loadTree(path("fine.svt"));
  EXPECT_EQ(fine.info().grid.size, 0.25);
  const Cells cells = cellsOf(fine);
  EXPECT_EQ(cells.at({}).color(), kBlue);
  for (const auto& [cell, value] : cells) {
    if (cells.contains(cell + Coord{0, 1, 0})) continue;
    ASSERT_EQ(value.color(), kRed);
    ASSERT_NEAR(glm::length((toVec3(cell) + 0.5 + value.vertex()) * 0.25), 5.9, 0.15);
  }
  expectFailure("echo 1000000 0 0 | lod --refine 11", 1, "coordinate limit");
}

TEST_F(Pipeline, ForeignFilesNeedNoSpecialStep) {
  EXPECT_EQ(
      info("voxshape box --size 5,5,5 -o a.vox; voxmorph hollow a.vox -o b.qb; voxmorph extrude "
           "--along -x --by 2 <b.qb -o c.gox; mesh c.gox -o c.glb; voxelize c.glb -s 1",
           "[.min, .voxels]"),
      "[[-5,-3,-3],166]");
  EXPECT_EQ(info("voxshape image $DATA/toadstool.png --depth 2", ".voxels"), "262144");
}

TEST_F(Pipeline, TheDepfileDrivesMake) {
  write("in #1/a$.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  write("in #1/a.mtl", "newmtl m\nmap_Kd t: 1.png\n");
  write("Makefile",
        "a.svt:\n\t@voxelize in*/a?.obj -o $@ --depfile a.d\n\t@echo made\n-include a.d\n");
  EXPECT_EQ(output("unset MAKEFLAGS MAKELEVEL; cp $DATA/toadstool.png 'in #1/t: 1.png'; make -s; "
                   "make -s; sleep 0.02; touch in*/t*; make -s"),
            "made\nmade");
  EXPECT_EQ(output("unset MAKEFLAGS MAKELEVEL; sleep 0.02; rm in*/t*; echo 'newmtl m' >'in "
                   "#1/a.mtl'; make -s"),
            "made");
  expectFailure("voxelize in*/a?.obj -o b.svt --depfile 'in #1/a.mtl'", 1, "replace an input");
}

}  // namespace
}  // namespace voxpipe::test
