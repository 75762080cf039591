// Materials' properties, from a mesh through the programs to a mesh.

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

constexpr MaterialProperties kGlass{0.3F, {}, 0, 0.1F};
constexpr MaterialProperties kSteel{1, {}, 1, 0.25F};
constexpr MaterialProperties kLamp{1, {4, 2, 0}, 0, 1};

/// White, with the materials "", "a" and "b".
Tree treeWith(const std::function<int(Coord)>& materialAt, const Box& box,
              const MaterialProperties& a, const MaterialProperties& b) {
  Cells cells = blockOf(box);
  for (auto& [cell, value] : cells) value.setMaterial(materialAt(cell));
  const Tree plain = treeOf(cells, {Channel::kColor, Channel::kMaterial});
  TreeInfo info = plain.info();
  info.details = {{}, {a}, {b}};
  return collect(mapRegions(streamOf(plain), info));
}

Mesh meshedByMaterial(const Tree& tree, MeshOptions options) {
  options.materials = true;
  MeshCollector collector;
  meshTree(streamOf(tree), options, collector);
  return std::move(collector.mesh());
}

std::map<std::string, double> areasOf(const Mesh& mesh) {
  std::map<std::string, double> areas;
  const std::vector<Facet> facets = facetsOf(mesh);
  for (std::size_t i = 0; i < facets.size(); ++i) {
    areas[mesh.materials[mesh.materialOf(i)].name] += areaOf({facets[i]});
  }
  return areas;
}

using Materials = Scratch;

TEST_F(Materials, EachFaceHasThatOfItsVoxel) {
  const auto materialAt = [](Coord cell) {
    return (cell.x / 3 + cell.y / 5 + cell.z * cell.z / 9 + 90) % 3;
  };
  const Box box{{-9, -4, 58}, {10, 12, 69}};
  std::map<std::string, double> expected;
  box.forEach([&](Coord cell) {
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      expected[std::array{"", "a", "b"}[materialAt(cell)]] +=
          box.contains(cell + stepOf(direction)) ? 0 : 1;
    }
  });
  const Tree tree = treeWith(materialAt, box, kSteel, kLamp);
  for (const MeshStyle style : {MeshStyle::kGreedy, MeshStyle::kFaces, MeshStyle::kOctreeFaces}) {
    for (const MeshColors colors : {MeshColors::kVertex, MeshColors::kTexture}) {
      EXPECT_EQ(areasOf(meshedByMaterial(tree, {style, colors})), expected);
    }
  }
  const Mesh closed = meshedByMaterial(tree, {.watertight = true});
  EXPECT_TRUE(isClosedManifold(closed));
  for (const auto& [name, area] : areasOf(closed)) EXPECT_NEAR(area, expected[name], 1e-6);

  const Mesh hybrid =
      meshedByMaterial(treeWith([](Coord cell) { return cell.x > 0 ? 1 : 2; }, box, kSteel, kLamp),
                       {MeshStyle::kHybrid});
  EXPECT_TRUE(isClosedManifold(hybrid));
  for (std::size_t i = 0; const Facet& facet : facetsOf(hybrid)) {
    EXPECT_EQ(hybrid.materials[hybrid.materialOf(i++)].name,
              facet[0].x + facet[1].x + facet[2].x > 3 ? "a" : "b");
  }
}

TEST_F(Materials, WhatIsBehindGlassHasFaces) {
  const Tree tree = treeWith(
      [](Coord cell) {
        return Box::cube({2, 2, 2}, 2).contains(cell) ? 2 : 1;
      },
      Box::cube({}, 6), kGlass, kSteel);
  EXPECT_EQ(areasOf(meshedByMaterial(tree, {})),
            (std::map<std::string, double>{{"a", 216}, {"b", 24}}));
  EXPECT_EQ(areasOf(meshedByMaterial(tree, {.watertight = true})).size(), 1);
}

TEST_F(Materials, MapsGiveTheirMeanOverTheSurface) {
  Mesh mesh = meshOf(quadFacets({0, 0, 0.5}, {8, 0, 0}, {0, 8, 0}));
  for (const Vec3& position : mesh.positions) {
    mesh.uvs.emplace_back(position.x / 16, position.y / 8);
  }
  mesh.triangleUvs = mesh.triangles;
  // The right half is on no face.
  Image image(4, 1, {255, 0, 0, 0});
  image.at(0, 0) = {0, 0, 0, 255};
  Material& material = mesh.materials[0];
  material.name = "m";
  material.properties = {1, {2, 2, 2}, 0.5F, 1};
  material.metalMap.image = material.emissionMap.image = std::make_shared<Image>(image);
  VoxelizeOptions options = onUnitGrid();
  options.channels.add(Channel::kMaterial);
  const MaterialProperties mean = voxelize(mesh, options)->info().detailsOf(1).properties;
  EXPECT_NEAR(mean.metal, 0.25, 0.01);
  EXPECT_NEAR(mean.emission[0], 1, 0.03);
  EXPECT_EQ(mean.emission[1], 0);
  EXPECT_EQ(mean.opacity, 1);
}

TEST_F(Materials, PassThroughEveryProgramToGlbAndVox) {
  saveTree(
      treeWith([](Coord cell) { return cell.x < 8 ? 1 : 2; }, Box::cube({}, 16), kGlass, kLamp),
      path("a.svt"));
  saveTree(treeWith([](Coord) { return 1; }, Box::cube({40, 0, 0}, 8), kSteel, {}), path("b.svt"));
  output(
      "csg union a.svt b.svt | translate --by 2,0,0 --rotate y90 | voxmorph dilate | lod | lod "
      "--refine 1 -o all.svt");
  const auto materialsOf = [&](const std::string& command) {
    const std::string glb = run(command).out;
    write("glb.json", glb.substr(20, glb.rfind('}', glb.find("BIN")) - 19));
    return output(
        "jq -c '[.materials[] | [.alphaMode, .emissiveFactor, .extensions[]?[]] + "
        "(.pbrMetallicRoughness | [.baseColorFactor[3], .metallicFactor, .roughnessFactor])] | "
        "sort' glb.json");
  };
  const std::string expected =
      R"([[null,null,null,1,0.25],[null,[1,0.5,0],4,null,0,null],["BLEND",null,0.3,0,0.1]])";
  for (const std::string way :
       {"", "--colors vertex", "--style hybrid", "--watertight", "--style cubes"}) {
    EXPECT_EQ(materialsOf("mesh all.svt --format glb " + way), expected) << way;
  }
  EXPECT_EQ(output("voxinfo all.svt --json | jq -c '.properties | keys'"), R"(["a","a.2","b"])");
  EXPECT_EQ(
      materialsOf("mesh all.svt --format glb | voxelize -s 1 --with material | mesh --format glb"),
      expected);
  // There a lamp glows in its own colour.
  EXPECT_EQ(
      materialsOf("voxconvert all.svt --to vox | voxconvert --with material | mesh --format glb"),
      std::string(expected).replace(expected.find("0.5,0"), 5, "1,1"));
}

}  // namespace
}  // namespace voxpipe::test
