// FBX, DAE, 3DS and 3MF, and the formats that are only named.

#include "mesh_io/reading.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe::test {
namespace {

using namespace std::string_literals;

class Scenes : public Reading {
 protected:
  /// A textured square that stands upright in a Z-up file, in centimetres.
  static std::string dae(const std::string& image, const std::string& nodes) {
    return fmt::format(R"(<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_images><image id="i"><init_from>{}</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON>
<newparam sid="u"><surface type="2D"><init_from>i</init_from></surface></newparam>
<newparam sid="s"><sampler2D><source>u</source></sampler2D></newparam>
<technique sid="t"><lambert><emission><color>  0 0 0 1 </color></emission>
<diffuse><texture texture="s" texcoord="uv"/></diffuse></lambert></technique>
</profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="pa" count="12">1 -50 1 399 -50 1 399 -50 399 1 -50 399</float_array>
<technique_common><accessor source="#pa" count="4" stride="3"><param name="X" type="float"/>
<param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<source id="c"><float_array id="ca" count="8">0 0 1 0 1 1 0 1</float_array>
<technique_common><accessor source="#ca" count="4" stride="2"><param name="S" type="float"/>
<param name="T" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<polylist material="m" count="1"><input semantic="VERTEX" source="#v" offset="0"/>
<input semantic="TEXCOORD" source="#c" offset="0"/><vcount> 4</vcount><p> 0 1 2 3 </p></polylist>
</mesh></geometry></library_geometries>
<library_nodes><node id="n"><instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="m" target="#m"/></technique_common></bind_material></instance_geometry></node></library_nodes>
<library_visual_scenes><visual_scene id="w"><node><instance_node url="#n"/></node>{}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>)",
                       image, nodes);
  }

  /// Returns the archive.
  std::string pack3mf(const std::string& resources, const std::string& items,
                      const std::string& zipOptions = "") {
    write("p/_rels/.rels", R"(<Relationships><Relationship Target="/3D/main.model"
        Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)");
    write("p/3D/main.model", model(resources, items));
    output("cp a.png p/3D/; rm -f m.3mf; cd p; zip -qr " + zipOptions + " ../m.3mf .");
    return read("m.3mf");
  }

  static std::string model(const std::string& resources, const std::string& items) {
    return R"(<model unit="centimeter" xmlns:m="m" xmlns:p="p"><resources>)" + resources +
           "</resources><build>" + items + "</build></model>";
  }

  static std::string square3mf(const std::string& first, const std::string& second) {
    return fmt::format(R"(<object id="1"><mesh><vertices><vertex x=".001" y="-.05" z=".001"/>
        <vertex x=".399" y="-.05" z=".001"/><vertex x=".399" y="-.05" z=".399"/><vertex x=".001" y="-.05" z=".399"/>
        </vertices><triangles><triangle v1="0" v2="1" v3="2" {}/><triangle v1="0" v2="2" v3="3" {}/>
        </triangles></mesh></object>)",
                       first, second);
  }

  const std::string firstItem = R"(<item objectid="1"/>)";
};

TEST_F(Scenes, DaeStandsUprightInMetresWithItsInstances) {
  EXPECT_EQ(picture(voxels(dae("a.png", ""))), kUpright);
  const std::string mirrored = dae(
      "a.png",
      R"(<node><translate>0 0 1000</translate><scale>-1 1 1</scale><instance_node url="#n"/></node>)");
  const Cells cells = voxels(mirrored);
  EXPECT_EQ(cells.size(), 32);
  EXPECT_EQ(cells.at({-4, 13, 0}).color(), kGreen);
  for (const Facet& f : facetsOf(load(mirrored))) {
    EXPECT_GT(glm::cross(f[1] - f[0], f[2] - f[0]).z, 0);
  }
}

TEST_F(Scenes, EvenABrokenAnimationIsIgnored) {
  std::string file = dae("a.png", "");
  file.insert(file.find("<library_nodes>"), R"(<library_animations><animation><source id="x">
      <float_array id="y" count="9">1</float_array></source></animation></library_animations>)");
  EXPECT_EQ(picture(voxels(file)), kUpright);
}

TEST_F(Scenes, OnlyTheFinestLevelOfDetailCounts) {
  const auto node = [](const std::string& name, int height) {
    return fmt::format(
        R"(<node id="{0}" name="{0}"><translate>0 0 {1}</translate><instance_node url="#n"/></node>)",
        name, height);
  };
  EXPECT_EQ(voxels(dae("a.png", node("a_LOD0", 500) + node("a_LOD1", 1000) + node("b_LOD1", 1500)))
                .size(),
            48);
}

TEST_F(Scenes, AnImageWithoutAFileIsOnlyMissing) {
  for (const char* name : {"", "<!-- a.png -->"}) {
    EXPECT_EQ(load(dae(name, "")).triangles.size(), 2);
    EXPECT_NE(warnings.find("not found"), std::string::npos) << warnings;
  }
}

TEST_F(Scenes, WhatASlicerDoesNotPrintIsLeftOut) {
  write("p/Metadata/Slic3r_PE_model.config",
        R"(<config><object id="1"><volume firstid="1" lastid="1">
      <metadata type="volume" key="volume_type" value="SupportBlocker"/></volume></object></config>)");
  EXPECT_EQ(load(pack3mf(square3mf("", ""), firstItem)).triangles.size(), 1);
  output("rm p/Metadata/*");
  write("p/Metadata/model_settings.config",
        R"(<config><object id="3"><part id="1" subtype="normal_part"/>
      <part id="2" subtype="negative_part"/></object></config>)");
  EXPECT_EQ(
      load(pack3mf(square3mf("", "") +
                       R"(<object id="2"><components><component objectid="1"/></components></object>
      <object id="3"><components><component objectid="1"/><component objectid="2"/></components></object>)",
                   R"(<item objectid="3"/>)"))
          .triangles.size(),
      2);
  EXPECT_NE(warnings.find("negative parts"), std::string::npos);
}

TEST_F(Scenes, A3mfMayHaveEverySizeAndOffsetInZip64Fields) {
  write("3D/3dmodel.model", model(square3mf("", ""), firstItem));
  output("zip -qXD m.zip 3D/3dmodel.model");
  std::string bytes = read("m.zip");
  const std::size_t entry = bytes.rfind("PK\1\2");
  std::string extra;
  appendBinary(extra, std::uint16_t{1}, std::uint16_t{24});
  for (const std::size_t field : {24, 20, 42}) {
    appendBinary(extra, std::uint64_t{fromBytes<std::uint32_t>(bytes.substr(entry + field))});
    bytes.replace(entry + field, 4, 4, '\xff');
  }
  bytes[entry + 30] = static_cast<char>(extra.size());
  EXPECT_EQ(voxels(bytes.insert(bytes.rfind("PK\5\6"), extra)).size(), 16);
}

TEST_F(Scenes, TexturesAreFoundAndGuardedAsThoseOfAnObjAre) {
  write("upload/m.dae", dae("../a.png", ""));
  EXPECT_NE(output("voxelize upload/m.dae -o m.svt --depfile d; cat d").find("a.png"),
            std::string::npos);
  expectFailure("voxelize upload/m.dae --asset-root upload --strict", 1, "outside the asset root");
  EXPECT_EQ(output("cd upload; cat m.dae | voxelize | voxinfo"), output("voxinfo <m.svt"));
  EXPECT_EQ(picture(voxels(dae("file:///C:/art/A.PNG", ""))), kUpright);
}

TEST_F(Scenes, AnFbxKeepsTheTextureOfTheObjThatItWasMadeOf) {
  write("m.mtl", "newmtl m\nKd 1 1 1\nmap_Kd a.png\n");
  write(
      "m.obj",
      "mtllib m.mtl\nusemtl m\nv 0.01 0.01 0.5\nv 3.99 0.01 0.5\nv 3.99 3.99 0.5\nv 0.01 3.99 0.5\n"
      "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
  // As text, since the binary FBX that assimp 5.2 writes is damaged. Its unit is a centimetre.
  output("assimp export m.obj m.fbx -ffbxa >/dev/null");
  VoxelizeOptions centimetres;
  centimetres.grid = {0.01};
  EXPECT_EQ(picture(cellsOf(voxelize(readMesh(path("m.fbx"), options), centimetres))), kUpright);
  EXPECT_EQ(warnings, "");
  const std::string bytes = read("m.fbx");
  for (const std::size_t size : {bytes.size() / 4, bytes.size() / 2}) {
    expectRefused(bytes.substr(0, size), "m.obj: ");
  }
}

TEST_F(Scenes, A3dsStandsUprightWithItsTexture) {
  const auto chunk = [](std::uint16_t id, const std::string& content) {
    return std::string(bytesOf(id))
               .append(bytesOf(static_cast<std::uint32_t>(6 + content.size()))) +
           content;
  };
  const auto list = [](std::uint16_t count, const auto& numbers) {
    return std::string(bytesOf(count)).append(bytesOf(numbers));
  };
  const std::string mesh =
      chunk(0x4110, list(4, std::vector<float>{0.01F, -0.5, 0.01F, 3.99F, -0.5, 0.01F, 3.99F, -0.5,
                                               3.99F, 0.01F, -0.5, 3.99F})) +
      chunk(0x4140, list(4, std::vector<float>{0, 0, 1, 0, 1, 1, 0, 1})) +
      chunk(0x4120, list(2, std::vector<std::uint16_t>{0, 1, 2, 0, 0, 2, 3, 0}) +
                        chunk(0x4130, "m\0"s + list(2, std::vector<std::uint16_t>{0, 1})));
  const std::string material = chunk(0xa000, "m\0"s) + chunk(0xa200, chunk(0xa300, "A.PNG\0"s));
  const std::string file = chunk(
      0x4d4d,
      chunk(2, "\3\0\0\0"s) +
          chunk(0x3d3d, chunk(0xafff, material) + chunk(0x4000, "a\0"s + chunk(0x4100, mesh))));
  EXPECT_EQ(picture(voxels(file)), kUpright);
  for (std::size_t size = 12; size < file.size(); size += 25) {
    expectRefused(file.substr(0, size), "m.obj: ");
  }
}

TEST_F(Scenes, EachFbxOfTheKitGivesTheVoxelsAndColoursOfItsObj) {
  SKIP_WITHOUT_CORPUS();
  for (const auto& [name, child] : {std::pair{"barrel_large"s, ""s},
                                    {"torch_lit", ""},
                                    {"chest", "chest_lid"},
                                    {"floor_tile_big_spikes", "spikes"},
                                    {"wall_doorway", "wall_doorway_door"}}) {
    const Mesh obj = readMesh(corpusFile("kit/" + name + ".obj"));
    Mesh fbx = readMesh(corpusFile("kit-twins/" + name + ".fbx"), options);
    // A lid or door is a child node of the FBX, and an OBJ of its own.
    const std::size_t own = obj.triangles.size();
    EXPECT_EQ(fbx.triangles.size() - own,
              child.empty() ? 0 : readMesh(corpusFile("kit/" + child + ".obj")).triangles.size());
    for (auto* list : {&fbx.triangles, &fbx.triangleUvs, &fbx.triangleNormals}) list->resize(own);
    fbx.triangleMaterials.resize(own);
    VoxelizeOptions shared;
    shared.grid = {0.0371, Vec3(0.003)};
    shared.interior = kWhite;
    const Cells expected = cellsOf(voxelize(obj, shared));
    const Cells found = cellsOf(voxelize(fbx, shared));
    const auto same = std::ranges::count_if(found, [&](const auto& voxel) {
      const auto twin = expected.find(voxel.first);
      return twin != expected.end() && twin->second == voxel.second;
    });
    // The OBJ is rounded to six decimals.
    EXPECT_GE(static_cast<double>(same),
              0.998 * static_cast<double>(std::max(found.size(), expected.size())))
        << name;
  }
  EXPECT_EQ(warnings, "");
}

TEST_F(Scenes, A3mfHasColoursMaterialsOrEmbeddedTextures) {
  const std::string textured =
      R"(<m:texture2d id="2" path="/3D/a.png"/><m:texture2dgroup id="3" texid="2">
      <m:tex2coord u="0" v="0"/><m:tex2coord u="1" v="0"/><m:tex2coord u="1" v="1"/><m:tex2coord u="0" v="1"/>
      </m:texture2dgroup>)" +
      square3mf(R"(pid="3" p1="0" p2="1" p3="2")", R"(pid="3" p1="0" p2="2" p3="3")");
  for (const char* way : {"", "-0", "-fz", "-fd"}) {
    EXPECT_EQ(picture(voxels(pack3mf(textured, firstItem, way))), kUpright) << way;
  }
  const std::string painted = picture(voxels(pack3mf(
      R"(<basematerials id="2"><base name="a" displaycolor="#FF0000"/></basematerials>
      <m:colorgroup id="3"><m:color color="#00FF00"/><m:color color="#0000FFFF"/></m:colorgroup>)" +
          square3mf(R"(pid="2" p1="0")", R"(pid="3" p1="1")"),
      firstItem)));
  EXPECT_EQ(painted.front(), 'B');
  EXPECT_EQ(painted.back(), 'R');
}

TEST_F(Scenes, A3mfPlacesComponentsFromItsOtherEntries) {
  write("p/3D/Objects/part.model", model(square3mf("", ""), ""));
  const Cells cells = voxels(pack3mf(
      R"(<object id="1"><components><component p:path="/3D/Objects/part.model" objectid="1"
         transform="1 0 0 0 1 0 0 0 1 1 0 0"/></components></object>)",
      firstItem + R"(<item objectid="1" transform="0 0 1 0 1 0 -1 0 0 0 0 0"/>)"));
  Cells expected = blockOf({{10, 0, 0}, {13, 3, 0}});
  expected.merge(blockOf({{-4, 10, 0}, {-1, 13, 0}}));
  EXPECT_TRUE(cells == expected);
}

TEST_F(Scenes, NameWhatIsWrong) {
  const std::string archive = pack3mf(square3mf("", ""), firstItem);
  for (std::size_t size = 4; size < archive.size() - 2; size += 7) {
    expectRefused(archive.substr(0, size), "m.obj: ");
  }
  expectRefused(
      pack3mf(R"(<object id="1"><components><component objectid="1"/></components></object>)",
              firstItem),
      "contains itself");
  std::string doubling = square3mf("", "");
  for (int id = 2; id < 40; ++id) {
    doubling += fmt::format(
        R"(<object id="{0}"><components><component objectid="{1}"/><component objectid="{1}"/></components></object>)",
        id, id - 1);
  }
  if (VOXPIPE_IS_SANITIZED == 0) {
    expectRefused(pack3mf(doubling, R"(<item objectid="39"/>)"), "over the limit");
  }
  expectRefused(dae("a.png", "").substr(0, 900), "truncated");
  expectRefused("#usda 1.0\n", "a USD scene, which is not read; import it into Blender");
  expectRefused("; FBX 6.1.0 project file\n", "before 7.1 (2011), which is not read; convert it");
  output("zip -q plain.zip a.png");
  expectRefused(read("plain.zip"), "no 3MF; unpack it");
}

TEST_F(Scenes, NoOtherBinaryDataIsTakenForAnStl) {
  Random random(14);
  for (int round = 0; round < 300; ++round) {
    std::string bytes(80, 'x');
    appendBinary(bytes, random.between(0, 20));
    // Noise, small integers, or integers between floats, as the arrays of other formats are.
    for (int i = random.between(1500, 2500); i > 0; --i) {
      if (round % 3 == 0) appendBinary(bytes, random.between(0, 1 << 30) * 3U);
      if (round % 3 != 0) appendBinary(bytes, random.between(1, 999));
      if (round % 3 == 2) appendBinary(bytes, static_cast<float>(random.real(-1, 1)));
    }
    expectRefused(bytes, "m.obj: it is binary data");
  }
}

}  // namespace
}  // namespace voxpipe::test
