#include "mesh_io/reading.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::test {
namespace {

class Gltf : public Reading {
 protected:
  /// A square as a strip, interleaved: position, normalized UV, and normalized colour. Then the
  /// indices of a fan, and a sparse replacement for vertex 3.
  Gltf() {
    std::string buffer;
    for (int i = 0; i < 4; ++i) {
      appendBinary(buffer, i % 2 == 0 ? 0.01F : 3.99F, i < 2 ? 0.01F : 3.99F, 0.5F,
                   static_cast<std::uint16_t>(i % 2 * 65535),
                   static_cast<std::uint16_t>(i < 2 ? 65535 : 0), Color{255, 0, 55});
    }
    appendBinary(buffer, std::array<std::uint8_t, 8>{0, 1, 3, 2, 3}, glm::vec3(9, 9, 0.5));
    write("my data.bin", buffer);
  }

  /// Each argument is a piece of JSON.
  static std::string file(const std::string& primitive, const std::string& material = "{}",
                          const std::string& nodes = R"({"mesh":0})",
                          const std::string& more = "") {
    return R"({"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"buffers":[{"uri":"my%20data.bin","byteLength":100}],
      "bufferViews":[{"buffer":0,"byteLength":80,"byteStride":20},{"buffer":0,"byteOffset":80,"byteLength":20}],
      "accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
        {"bufferView":0,"byteOffset":12,"componentType":5123,"normalized":true,"count":4,"type":"VEC2"},
        {"bufferView":0,"byteOffset":16,"componentType":5121,"normalized":true,"count":4,"type":"VEC4"},
        {"bufferView":1,"componentType":5121,"count":4,"type":"SCALAR"},
        {"bufferView":0,"componentType":5126,"count":4,"type":"VEC3","sparse":{"count":1,
          "indices":{"bufferView":1,"byteOffset":4,"componentType":5121},"values":{"bufferView":1,"byteOffset":8}}},
        {"bufferView":0,"componentType":5126,"count":4000,"type":"VEC3"}],
      "images":[{"uri":"a.png"}],"samplers":[{"wrapS":33648,"wrapT":33071}],"textures":[{"source":0},{"source":0,"sampler":0}],
      "meshes":[{"primitives":[{"material":0,)" +
           primitive + R"(}]}],"materials":[)" + material + R"(],"nodes":[)" + nodes + "]" + more +
           "}";
  }

  static std::string textured(const std::string& texture) {
    return R"({"pbrMetallicRoughness":{"baseColorTexture":{)" + texture + "}}}";
  }

  const std::string strip = R"("mode":5,"attributes":{"POSITION":0,"TEXCOORD_0":1})";
};

TEST_F(Gltf, ReadsStripsFansAndSparseAccessors) {
  EXPECT_EQ(picture(voxels(file(strip, textured(R"("index":0)")))), kUpright);
  for (const std::string& primitive :
       {strip, std::string(R"("mode":6,"indices":3,"attributes":{"POSITION":0})")}) {
    const std::vector<Facet> facets = facetsOf(load(file(primitive)));
    EXPECT_NEAR(areaOf(facets), 3.98 * 3.98, 1e-5);
    for (const Facet& f : facets) EXPECT_GT(glm::cross(f[1] - f[0], f[2] - f[0]).z, 0);
  }
  EXPECT_EQ(load(file(R"("mode":5,"attributes":{"POSITION":4})")).positions[3], Vec3(9, 9, 0.5));
}

TEST_F(Gltf, BlendLeavesOutWhatIsClear) {
  Image leaf(2, 1, kGreen);
  leaf.at(1, 0) = {0, 0, 0, 0};
  write("a.png", encodePng(leaf));
  const auto blended = [&](const std::string& members) {
    return file(strip, R"({"alphaMode":"BLEND","pbrMetallicRoughness":{)" + members + "}}");
  };
  EXPECT_EQ(picture(voxels(blended(R"("baseColorTexture":{"index":0})"))), "GG..GG..GG..GG..");
  EXPECT_EQ(
      voxels(blended(R"("baseColorTexture":{"index":0},"baseColorFactor":[1,1,1,0.2])")).size(), 8);
  EXPECT_EQ(voxels(blended(R"("baseColorFactor":[0,0,1,0.3])")).size(), 16);
  EXPECT_EQ(voxels(blended(R"("baseColorFactor":[1,1,1,0])")).size(), 0);
  EXPECT_EQ(voxels(file(strip, textured(R"("index":0)"))).size(), 16);
  const std::string glowing =
      R"({"alphaMode":"BLEND","emissiveFactor":[1,0,0],"pbrMetallicRoughness":
      {"baseColorFactor":[0,0,0,0.9],"baseColorTexture":{"index":0}}})";
  EXPECT_EQ(picture(voxels(file(strip, glowing))), "RR..RR..RR..RR..");
  options.colors = false;
  EXPECT_EQ(voxels(blended(R"("baseColorTexture":{"index":0})")).size(), 8);
  EXPECT_EQ(voxels(blended(R"("baseColorTexture":{"index":9})")).size(), 16);
}

TEST_F(Gltf, WhatIsBlackAndGlowsTakesItsLight) {
  const auto black = [&](const std::string& members) {
    return picture(voxels(
        file(strip, R"({"pbrMetallicRoughness":{"baseColorFactor":[0,0,0,1]},)" + members + "}")));
  };
  EXPECT_EQ(black(R"("emissiveFactor":[1,0,0])"), std::string(16, 'R'));
  EXPECT_EQ(black(R"("emissiveFactor":[1,1,1],"emissiveTexture":{"index":0})"), kUpright);
  EXPECT_EQ(
      black(
          R"("emissiveFactor":[0,0,0.1],"extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":20}})"),
      std::string(16, 'B'));
  EXPECT_EQ(picture(voxels(file(strip, R"({"emissiveFactor":[1,0,0]})"))), std::string(16, 'W'));
}

TEST_F(Gltf, PlacesEachInstance) {
  const std::vector<Facet> facets =
      facetsOf(load(file(strip, "{}", R"({"translation":[100,0,0],"children":[1,2,3]},
    {"mesh":0,"scale":[-1,1,1]},{"mesh":0,"rotation":[0,0,0.70710678,0.70710678]},
    {"mesh":0,"matrix":[2,0,0,0,0,2,0,0,0,0,2,0,0,7,0,1]},{"mesh":0})")));
  ASSERT_EQ(facets.size(), 6);
  EXPECT_LT(glm::distance(facets[0][2], Vec3(96.01, 0.01, 0.5)), 1e-5);
  EXPECT_LT(glm::distance(facets[2][1], Vec3(99.99, 3.99, 0.5)), 1e-5);
  EXPECT_LT(glm::distance(facets[4][1], Vec3(107.98, 7.02, 1)), 1e-5);
  for (const Facet& f : facets) {
    EXPECT_GT(glm::cross(f[1] - f[0], f[2] - f[0]).z, 0) << "mirrored or not";
  }
}

TEST_F(Gltf, TakesTheDefaultPose) {
  const std::string morphing = strip + R"(,"targets":[{"POSITION":0}])";
  EXPECT_EQ(load(file(morphing, "{}", R"({"mesh":0.0,"weights":[3]})")).positions[0].z, 2);
  // All vertices follow one joint under the mesh's node, whose scale must count only once.
  std::string skinned =
      file(R"("mode":5,"attributes":{"POSITION":0,"JOINTS_0":5,"WEIGHTS_0":2})", "{}",
           R"({"mesh":0,"skin":0,"scale":[3,3,3],"children":[1]},{"translation":[0,0,2]})",
           R"(,"skins":[{"joints":[1]}])");
  const std::string unused = R"({"bufferView":0,"componentType":5126,"count":4000,"type":"VEC3"})";
  EXPECT_NEAR(load(skinned.replace(skinned.find(unused), unused.size(),
                                   R"({"componentType":5121,"count":4,"type":"VEC4"})"))
                  .positions[0]
                  .z,
              7.5, 1e-9);
  EXPECT_EQ(load(file(strip, "{}", R"({"mesh":0,"children":[1]},{"mesh":0,"scale":[0,0,0]})"))
                .triangles.size(),
            2);
}

TEST_F(Gltf, MultipliesColoursInLinearLight) {
  const std::string colored = R"("mode":5,"attributes":{"POSITION":0,"TEXCOORD_0":1,"COLOR_0":2})";
  const Cells cells = voxels(file(
      colored,
      R"({"pbrMetallicRoughness":{"baseColorFactor":[0.5,1,1,1],"baseColorTexture":{"index":0}}})"));
  EXPECT_EQ(toHex(cells.at({3, 0, 0}).color()), "bc0080");
  EXPECT_EQ(toHex(cells.at({0, 3, 0}).color()), "bc0000");
}

TEST_F(Gltf, WrapsTransformsAndMasks) {
  const std::string doubled = R"(,"extensions":{"KHR_texture_transform":{"scale":[2,2]}})";
  EXPECT_EQ(picture(voxels(file(strip, textured(R"("index":0)" + doubled)))), "RGRGBWBWRGRGBWBW");
  EXPECT_EQ(picture(voxels(file(strip, textured(R"("index":1)" + doubled)))), "RGGRBWWBBWWBBWWB");
  Image holed(2, 1, kRed);
  holed.at(0, 0).a = 20;
  write("a.png", encodePng(holed));
  EXPECT_EQ(voxels(file(strip, textured(R"("index":0)"))).size(), 16);
  const std::string masked =
      file(strip, R"({"alphaMode":"MASK",)" + textured(R"("index":0)").substr(1));
  EXPECT_EQ(picture(voxels(masked)), "..RR..RR..RR..RR");
  options.colors = false;
  EXPECT_EQ(voxels(masked).size(), 8);
}

TEST_F(Gltf, AnOpaqueMaterialHasNoAlpha) {
  write("a.png", encodePng(Image(1, 1, {255, 0, 0, 20})));
  const std::string rest = textured(R"("index":0)").substr(1);
  EXPECT_EQ(voxels(file(strip, "{" + rest)).at({}).color(), kRed);
  EXPECT_EQ(voxels(file(strip, R"({"alphaMode":"BLEND",)" + rest)).at({}).color().a, 20);
}

TEST_F(Gltf, PrimitivesShareTheirVertices) {
  const std::string fan = R"("mode":6,"indices":3,"attributes":{"POSITION":0,"TEXCOORD_0":1})";
  const Mesh mesh = load(file(strip + R"(},{"material":1,)" + fan, "{},{}",
                              R"({"mesh":0,"children":[1]},{"mesh":0,"translation":[0,0,5]})"));
  EXPECT_EQ(mesh.positions.size(), 8);
  EXPECT_EQ(mesh.uvs.size(), 8);
  EXPECT_EQ(mesh.triangleMaterials, (std::vector<std::uint32_t>{0, 0, 1, 1, 0, 0, 1, 1}));
  EXPECT_EQ(mesh.triangles[7], (Corners{4, 7, 6}));
  EXPECT_EQ(mesh.triangleUvs, mesh.triangles);
}

TEST_F(Gltf, FindsAFileWhoseNameWasNotEscaped) {
  output("mv 'my data.bin' my%20data.bin");
  EXPECT_EQ(voxels(file(strip)).size(), 16);
}

TEST_F(Gltf, CountsMorphsAndEmptyPrimitivesAsWork) {
  const auto repeated = [](const std::string& item, int count) {
    std::string list = item;
    for (int i = 1; i < count; ++i) list += ',' + item;
    return list;
  };
  const std::string nodes = R"({"children":[)" + repeated("1", 50000) + R"(]},{"mesh":0)";
  expectRefused(
      file(repeated(R"("attributes":{}},{"mode":4)", 1000) + ',' + strip, "{}", nodes + "}"),
      "limit of 4e+08");
  expectRefused(file(strip, "{}", nodes + R"(,"weights":[)" + repeated("1", 2000) + "]}"),
                "limit of 4e+08");
}

TEST_F(Gltf, ARequiredExtensionCountsOnlyIfItMayChangeTheShape) {
  const auto requiring = [&](const std::string& name, const std::string& material,
                             const std::string& node = R"({"mesh":0})") {
    return file(strip, material, node, R"(,"extensionsRequired":[")" + name + R"("])");
  };
  EXPECT_EQ(voxels(requiring("ACME_lights_area", "{}")).size(), 16);
  EXPECT_EQ(voxels(requiring("ACME_fur", R"({"extensions":{"ACME_fur":{}}})")).size(), 16);
  expectRefused(requiring("ACME_fur", "{}"), "ACME_fur");
  expectRefused(requiring("ACME_fur", R"({"extensions":{"ACME_fur":{}}})",
                          R"({"mesh":0,"extensions":{"ACME_fur":{}}})"),
                "ACME_fur");
  const auto versioned = [&](const std::string& versions) {
    return replaced(file(strip), R"("version":"2.0")", versions);
  };
  EXPECT_EQ(voxels(versioned(R"("version":"2.1","minVersion":"2.0")")).size(), 16);
  expectRefused(versioned(R"("version":"2.1","minVersion":"2.1")"), "minVersion is '2.1'");
}

TEST_F(Gltf, AHiddenNodeHidesItsChildren) {
  const auto withChild = [&](const std::string& visible) {
    return file(
        strip, "{}",
        R"({"mesh":0,"children":[1]},{"children":[2],"extensions":{"KHR_node_visibility":{"visible":)" +
            visible + R"(}}},{"mesh":0,"translation":[9,0,0]})");
  };
  EXPECT_EQ(voxels(withChild("true")).size(), 32);
  EXPECT_EQ(voxels(withChild("false")).size(), 16);
}

TEST_F(Gltf, InstancesArePlacedInsideTheirNode) {
  const Mesh mesh = load(file(strip, "{}", R"({"mesh":0,"scale":[2,2,2],"extensions":
      {"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":4,"SCALE":0}}}})"));
  ASSERT_EQ(mesh.triangles.size(), 8);
  const Vec3 corner(3.99, 3.99, 0.5);
  EXPECT_LT(glm::distance(mesh.positions.back(), 2.0 * (Vec3(9, 9, 0.5) + corner * corner)), 1e-5);
}

TEST_F(Gltf, MaterialsHaveProperties) {
  options.properties = true;
  const auto of = [&](const std::string& material) {
    VoxelizeOptions withMaterials = onUnitGrid();
    withMaterials.channels.add(Channel::kMaterial);
    return voxelize(load(file(strip, material)), withMaterials)->info().detailsOf(1).properties;
  };
  EXPECT_EQ(of(R"({"alphaMode":"BLEND","emissiveFactor":[1,0.5,0],
      "extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":4}},
      "pbrMetallicRoughness":{"baseColorFactor":[1,1,1,0.3],"metallicFactor":0.5,"roughnessFactor":0.25}})"),
            (MaterialProperties{0.3F, {4, 2, 0}, 0.5F, 0.25F}));
  EXPECT_EQ(of(R"({"extensions":{"KHR_materials_transmission":{"transmissionFactor":1}}})").opacity,
            0.25);
  const std::string mapped = R"({"pbrMetallicRoughness":{"metallicRoughnessTexture":{"index":0}}})";
  write("a.png", encodePng(Image(1, 1, {0, 51, 204})));
  EXPECT_NEAR(of(mapped).metal, 0.8, 1e-4);
  EXPECT_NEAR(of(mapped).roughness, 0.2, 1e-4);
  output("rm a.png");
  EXPECT_EQ(of(mapped).metal, 0);
}

TEST_F(Gltf, NamesWhatIsWrong) {
  expectRefused(
      file(strip, "{}", R"({"mesh":0})", R"(,"extensionsRequired":["KHR_texture_basisu"])"),
      "KTX2: convert them with");
  expectRefused(file(R"("attributes":{"POSITION":5})"), "runs past the end");
  expectRefused(file(R"("attributes":{"POSITION":9})"), "accessor 9");
  expectRefused(file(strip, "{}", R"({"children":[0]})"), "cycle");
  expectRefused(file(strip, "{}", R"({"mesh":0,"translation":[1,null,0]})"), "not a number");
  expectRefused(file(strip).substr(0, 200), "not valid glTF");
  expectRefused("{\"a\":" + std::string(100000, '['), "limit of 64");
  std::string doubling;
  for (int i = 1; i < 40; ++i) doubling += fmt::format(R"({{"children":[{0},{0}]}},)", i);
  expectRefused(file(strip, "{}", doubling + R"({"mesh":0})"), "placed nodes");
  output("rm 'my data.bin'; mkfifo 'my data.bin'");
  expectRefused(file(strip), "not a regular file");
}

TEST_F(Gltf, TheCorpusBoxHasOneShapeInBothContainers) {
  SKIP_WITHOUT_CORPUS();
  const auto treeFrom = [](const char* name) {
    return collect(voxelize(readMesh(corpusFile(name))));
  };
  const Tree tree = treeFrom("gltf/BoxTextured.glb");
  EXPECT_EQ(tree.region({}).mask().count(), 8);
  EXPECT_EQ(tree.info(), treeFrom("gltf/BoxTextured.gltf").info());
  EXPECT_GT(readMesh(corpusFile("gltf/BoxTextured.glb")).materials[0].texture.image->width, 100);
}

}  // namespace
}  // namespace voxpipe::test
