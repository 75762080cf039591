// Draco, meshopt and WebP, as their makers' own tools write them; and helpers that go wrong.

#include "mesh_io/reading.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

class Compressed : public Reading {
 protected:
  Compressed() {
    output("voxshape torus --radius 5 --tube 2 --color ff8000 | mesh --colors vertex -o ring.ply");
  }

  /// With counts that are wrong, as those of some exporters are.
  void writeDracoScene() const {
    output("draco_encoder -i ring.ply -o ring.drc -qp 0 >/dev/null");
    write("ring.gltf",
          fmt::format(
              R"({{"asset":{{"version":"2.0"}},"extensionsRequired":["KHR_draco_mesh_compression"],
        "buffers":[{{"uri":"ring.drc","byteLength":{0}}}],"bufferViews":[{{"buffer":0,"byteLength":{0}}}],
        "accessors":[{{"componentType":5126,"count":3,"type":"VEC3"}},{{"componentType":5123,"count":3,"type":"SCALAR"}}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"indices":1,
          "extensions":{{"KHR_draco_mesh_compression":{{"bufferView":0,"attributes":{{"POSITION":0}}}}}}}}]}}]}})",
              read("ring.drc").size()));
  }

  void fakeHelper(const std::string& script) const {
    write("helpers/voxpipe-draco", "#!/bin/sh\n" + script + '\n');
    output("chmod +x helpers/*");
  }
};

TEST_F(Compressed, DracoGivesTheVoxelsOfItsSource) {
  writeDracoScene();
  EXPECT_EQ(output("voxelize ring.gltf -s 1 --no-color | voxinfo"),
            output("voxelize ring.ply -s 1 --no-color | voxinfo"));
  const std::string bytes = read("ring.drc");
  write("ring.drc", bytes.substr(0, 12) + std::string(bytes.size() - 12, '\xff'));
  expectFailure("voxelize ring.gltf", 1, "ring.gltf: cannot unpack its Draco data: ");
}

TEST_F(Compressed, PublishedDracoFilesEqualTheirUnpackedTwins) {
  SKIP_WITHOUT_CORPUS();
  for (const std::string name :
       {"burger-double", "cauliflower", "mussel-open", "plant-pirate-kit"}) {
    const auto treeFrom = [&](const char* ending) {
      return collect(voxelize(readMesh(corpusFile("food/" + name + ending))));
    };
    EXPECT_TRUE(treeFrom(".draco.gltf") == treeFrom(".glb")) << name;
  }
}

TEST_F(Compressed, MeshoptGivesTheVoxelsOfTheSameFileUnpacked) {
  output(
      "voxelize ring.ply -s 1 | mesh --colors vertex -o ring.glb; gltfpack -i ring.glb -o "
      "plain.glb");
  const std::string expected = output("voxelize plain.glb -r 40 | voxinfo");
  for (const std::string way : {"-c", "-cc", "-cf"}) {
    output("gltfpack -i ring.glb -o packed.glb " + way);
    EXPECT_NE(read("packed.glb").find("EXT_meshopt_compression"), std::string::npos);
    EXPECT_EQ(output("voxelize packed.glb -r 40 | voxinfo"), expected) << way;
  }
  output(
      "gltfpack -i ring.glb -o packed.gltf -c; sed -i "
      "'s/\"byteStride\":8,\"mode\"/\"byteStride\":7,\"mode\"/' packed.gltf");
  expectFailure("voxelize packed.gltf", 1, "cannot unpack its meshopt data: a count or stride");
}

TEST_F(Compressed, WebpServesAsATexture) {
  output("cwebp -quiet -lossless a.png -o a.webp");
  write("m.mtl", "newmtl m\nKd 1 1 1\nmap_Kd a.webp\n");
  write(
      "m.obj",
      "mtllib m.mtl\nusemtl m\nv 0.01 0.01 0.5\nv 3.99 0.01 0.5\nv 3.99 3.99 0.5\nv 0.01 3.99 0.5\n"
      "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
  EXPECT_EQ(picture(voxels(read("m.obj"))), kUpright);
  output(R"(assimp export m.obj m.gltf -fgltf2 >/dev/null
      jq '.textures[0] |= {extensions: {EXT_texture_webp: {source}}} | .extensionsRequired = ["EXT_texture_webp"]' m.gltf >w.gltf)");
  EXPECT_EQ(picture(voxels(read("w.gltf"), "w.gltf")), kUpright);
  const std::string bytes = read("a.webp");
  for (std::size_t size = 0; size + 2 < bytes.size(); ++size) {
    EXPECT_TRUE(failsWith([&] { decodeImage(bytes.substr(0, size), "a"); }, "cannot decode"))
        << size;
  }
  EXPECT_TRUE(failsWith([&] { decodeImage(bytes, "a", 3); }, "2x2 is over the limit"));
}

TEST_F(Compressed, AHelperThatGoesWrongIsAnOrdinaryError) {
  writeDracoScene();
  const std::string command =
      "VOXPIPE_LIBEXEC=helpers VOXPIPE_HELPER_TIMEOUT=0.3 voxelize ring.gltf -o out.svt";
  expectFailure(command, 1, "voxpipe-draco, which is missing; install libdraco-dev");
  for (const auto& [script, words] :
       {std::pair{"kill -SEGV $$", "crashed (Segmentation fault)"},
        {"exec sleep 30", "gave no answer for 0.3 seconds"},
        {"exec sleep 30 <&- >&- 2>&-", "gave no answer"},
        {"echo noise; exit 0", "reply is damaged"},
        {"echo no library >&2; exit 127", "no library; install libdraco-dev"}}) {
    fakeHelper(script);
    expectFailure(command, 1, words);
  }
  EXPECT_FALSE(std::filesystem::exists(path("out.svt")));
}

}  // namespace
}  // namespace voxpipe::test
