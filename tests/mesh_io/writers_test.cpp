#include <cstdlib>

#include "mesh_io/reading.hpp"

namespace voxpipe::test {
namespace {

/// Checks what `mesh` writes with other people's readers.
class MeshFiles : public Reading {
 protected:
  MeshFiles() {
    output(
        "voxelize $DATA/toadstool.obj -r 24 -o plain.svt; voxelize $DATA/toadstool.obj -r 24 "
        "--with normal,uv,vertex -o full.svt");
  }
};

TEST_F(MeshFiles, AssimpReadsEveryFormat) {
  for (const std::string tree : {"plain.svt", "full.svt", "full.svt --style hybrid"}) {
    const int faces = std::stoi(output("mesh " + tree + " --colors none --count"));
    for (const std::string format : {"obj", "ply", "glb"}) {
      output(std::string("mesh ").append(tree).append(" --colors none -o m.").append(format));
      const int triangles =
          std::stoi(output("assimp info m." + format + " | awk '/^Faces:/ {print $2}'"));
      EXPECT_EQ(triangles, tree.ends_with("hybrid") ? faces : 2 * faces) << tree << ' ' << format;
    }
  }
  EXPECT_EQ(output("mesh plain.svt -o m.glb; assimp info m.glb | awk '/^Textures/ {print $NF}'"),
            "1");
  EXPECT_EQ(output("mesh plain.svt -o 'a b#.obj'; assimp info 'a b#.obj' | grep -c "
                   "'a%20b%23.atlas0.png'; ls a%20b%23.*"),
            "1\na%20b%23.atlas0.png\na%20b%23.mtl");
}

TEST_F(MeshFiles, AdmeshFindsNothingToRepair) {
  std::string noise;
  Random random(1);
  for (int i = 0; i < 150; ++i) {
    const Coord cell = random.cell(0, 5);
    noise +=
        std::to_string(cell.x) + ' ' + std::to_string(cell.y) + ' ' + std::to_string(cell.z) + '\n';
  }
  write("noise.txt", noise);
  for (const std::string arguments :
       {"plain.svt --watertight", "noise.txt --watertight", "noise.txt --style hybrid"}) {
    // It turns a sealed cavity outward, so only its checks are asked for.
    EXPECT_EQ(
        output(
            "mesh " + arguments +
            R"( -o m.stl; admesh --exact m.stl | awk '/^Total disconnected|^Degenerate|^Backwards/ {n++; s += $NF} END {print n, s}')"),
        "3 0")
        << arguments;
  }
  EXPECT_NEAR(
      std::stod(output(
          "voxshape box --size 3,4,5 | mesh -o m.stl; admesh m.stl | awk '/Volume/ {print $NF}'")),
      60, 1e-3);
}

TEST_F(MeshFiles, TheKhronosValidatorFindsNoError) {
  if (std::getenv("VOXPIPE_GLTF_VALIDATOR") == nullptr) {
    GTEST_SKIP() << "VOXPIPE_GLTF_VALIDATOR is not set";
  }
  write("check.js", R"(const validator = require(process.env.VOXPIPE_GLTF_VALIDATOR);
    for (const name of process.argv.slice(2))
      validator.validateBytes(new Uint8Array(require('fs').readFileSync(name))).then(
        ({issues}) => console.log(issues.numErrors + issues.numWarnings ? name + JSON.stringify(issues.messages) : 'ok'));)");
  EXPECT_EQ(
      output(
          "mesh plain.svt -o 1.glb; mesh full.svt -o 2.glb; mesh full.svt --style hybrid -o 3.glb\n"
          "mesh plain.svt --watertight --shade -o 4.glb; mesh plain.svt --style hybrid --smooth 2 "
          "-o 5.glb\n"
          "mesh -q full.svt --colors texture --watertight -o 6.glb; csg subtract plain.svt "
          "plain.svt | mesh -q -o 7.glb\n"
          "cp $DATA/toadstool.* .; printf 'd 0.5\\nKe 3 1 0\\nPm 1\\n' >>toadstool.mtl\n"
          "voxelize toadstool.obj -r 16 --with material -o lamp.svt\n"
          "mesh lamp.svt -o 8.glb; mesh lamp.svt --style hybrid -o 9.glb\n"
          "voxelize toadstool.obj -r 24 --with surface,material -o exact.svt; mesh exact.svt "
          "--style sharp -o a.glb\n"
          "mesh exact.svt --style sharp --triangles 99 --normal-map --materials --hulls 2 -o "
          "b.glb; voxhull exact.svt -o c.glb\n"
          "node check.js ?.glb | xargs"),
      "ok ok ok ok ok ok ok ok ok ok ok ok");
}

TEST_F(MeshFiles, ColoursAndPositionsSurviveARoundTrip) {
  const std::string voxels = "-1 0 0 ff0000\n0 0 0 0000ff\n0 1 0 804020";
  write("in.txt", voxels);
  for (const std::string way : {"-o m.obj", "-o m.obj --colors vertex", "-o m.obj --style cubes",
                                "-o m.ply", "-o m.glb", "-o m.glb --colors vertex"}) {
    EXPECT_EQ(
        output("rm -f m.*; mesh in.txt " + way + "; voxelize m.[opg]?? -s 1 | voxconvert --to txt"),
        voxels)
        << way;
  }
  EXPECT_EQ(output("voxshape box --size 4,2,1 --center 12,21,30.5 -s 0.5 | mesh --colors none | "
                   "grep '^v' | sort | sed -n '1p;$p'"),
            "v 10 20 30\nv 14 22 31");
  EXPECT_EQ(output("voxshape box --size 0.1,0.1,0.1 --center 0.05,5000000.05,-0.05 -s 0.1 | mesh "
                   "--colors none | grep '^v' | sort | tail -1"),
            "v 0.1 5000000.1 0");
  expectFailure("voxshape box --size 1,1,1 --center 0,5e7,0 | mesh --strict -o m.ply", 1,
                "32-bit floats");
}

TEST_F(MeshFiles, AnEmptyTreeGivesAnEmptyMeshAndAWarning) {
  for (const std::string format : {"obj", "ply", "stl", "glb"}) {
    expectFailure("csg subtract plain.svt plain.svt | mesh -o m." + format, 0, "warning");
    expectFailure("voxelize m." + format, 1, "no faces");
  }
}

}  // namespace
}  // namespace voxpipe::test
