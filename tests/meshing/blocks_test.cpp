#include <cmath>
#include <set>

#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/core/simd.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/meshing/meshing.hpp"
#include "voxpipe/tree/accessor.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/octree.hpp"
#include "voxpipe/voxelize/shapes.hpp"

namespace voxpipe::test {
namespace {

using enum MeshStyle;

Mesh meshed(const Tree& tree, const MeshOptions& options) {
  MeshCollector collector;
  const std::uint64_t faces = meshTree(streamOf(tree), options, collector);
  EXPECT_EQ(faces, countFaces(streamOf(tree), options));
  return collector.mesh();
}

using FaceColors = std::map<std::pair<Coord, Coord>, Color>;

FaceColors visibleFacesOf(const Cells& cells) {
  FaceColors faces;
  for (const auto& [cell, value] : cells) {
    for (int direction = 0; direction < 6; ++direction) {
      if (!cells.contains(cell + stepOf(direction))) {
        faces[{cell, stepOf(direction)}] = value.color();
      }
    }
  }
  return faces;
}

/// The colour that the mesh shows on each face of a cell that it covers; none may be covered twice.
FaceColors facesShownBy(const Mesh& mesh) {
  FaceColors faces;
  const std::vector<Facet> facets = facetsOf(mesh);
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const Facet& f = facets[i];
    const Vec3 area = glm::cross(f[1] - f[0], f[2] - f[0]);
    const Vec3 normal = glm::normalize(area);
    Box behind;
    for (const Vec3& corner : f) behind.include(cellAt(corner - normal * 0.5));
    behind.forEach([&](Coord cell) {
      const Vec3 off(0.4123, 0.5317, 0.4671);
      const Vec3 point = toVec3(cell) + off + normal * glm::dot(f[0] - toVec3(cell) - off, normal);
      Vec3 weights;
      for (int k = 0; k < 3; ++k) {
        weights[k] = glm::dot(glm::cross(f[(k + 1) % 3] - point, f[(k + 2) % 3] - point), area) /
                     glm::dot(area, area);
      }
      if (std::min({weights.x, weights.y, weights.z}) < 0) return;
      Color color = mesh.colors.empty() ? kWhite : *mesh.colors[mesh.triangles[i][0]];
      if (const auto& image = mesh.materials[mesh.materialOf(i)].texture.image) {
        Vec2 uv(0);
        for (int k = 0; k < 3; ++k) uv += Vec2(mesh.uvs[mesh.triangleUvs[i][k]]) * weights[k];
        color = image->at(static_cast<int>(uv.x * image->width),
                          static_cast<int>((1 - uv.y) * image->height));
      }
      EXPECT_TRUE(faces.emplace(std::pair(cell, cellAt(normal + 0.5)), color).second);
    });
  }
  return faces;
}

TEST(BlockMeshes, ReproduceThePublishedBallTable) {
  constexpr std::array<std::array<std::uint64_t, 7>, 6> kTable{{
      {8, 136, 232, 816, 480, 192, 192},
      {16, 1568, 1408, 9408, 3360, 984, 984},
      {32, 14592, 5944, 87552, 15648, 4344, 4056},
      {64, 126552, 24760, 759312, 68496, 18288, 17064},
      {128, 1054128, 98848, 6324768, 295584, 75192, 70872},
      {256, 8608016, 408808, 51648096, 1201392, 304608, 287616},
  }};
  for (const auto& row : kTable) {
    const double half = static_cast<double>(row[0]) / 2;
    ShapeOptions options;
    options.channels = {};
    options.centre = Vec3(row[0] == 32 ? 0 : half);
    const Tree ball = collect(voxelize(Sphere{half - std::sqrt(3.0) / 2}, options));
    OctreeScan scan;
    for (const auto& [key, region] : ball.regions()) scan.add({key, region});
    const auto count = [&](MeshStyle style) {
      return countFaces(streamOf(ball), {.style = style});
    };
    EXPECT_EQ((std::array{row[0], countVoxels(ball), scan.finish(), count(kCubes),
                          count(kOctreeCubes), count(kFaces), count(kOctreeFaces)}),
              row);
    EXPECT_LE(count(kGreedy), 134952);
  }
}

TEST(BlockMeshes, ShowEachVisibleFaceOnceInItsColour) {
  const Cells cells = randomCells(1);
  const Tree tree = treeOf(cells);
  const FaceColors expected = visibleFacesOf(cells);
  for (const SimdTarget target : supportedSimdTargets()) {
    setSimdTarget(target);
    EXPECT_TRUE(facesShownBy(meshed(tree, {})) == expected) << nameOf(target);
  }
  EXPECT_TRUE(facesShownBy(meshed(tree, {.style = kFaces})) == expected);
  for (const MeshStyle style : {kGreedy, kOctreeFaces}) {
    for (const bool watertight : {false, true}) {
      EXPECT_TRUE(facesShownBy(meshed(tree, {.style = style,
                                             .colors = MeshColors::kTexture,
                                             .watertight = watertight})) == expected);
    }
  }
  const Mesh paged = meshed(tree, {.colors = MeshColors::kTexture, .atlasSide = 16});
  EXPECT_GT(paged.materials.size(), 1);
  for (const Material& page : paged.materials) {
    EXPECT_LE(std::max(page.texture.image->width, page.texture.image->height), 16);
  }
  EXPECT_TRUE(facesShownBy(paged) == expected);
}

TEST(BlockMeshes, HaveNoSeamsAtNodeBorders) {
  for (const int at : {7, 31, 63, 255, 511, -1}) {
    const Mesh one = meshed(treeOf(blockOf(Box::cube(Coord::all(at), 1))), {});
    EXPECT_EQ(one.triangles.size(), 12);
    EXPECT_EQ(volumeOf(facetsOf(one)), 1);
    for (int axis = 0; axis < 3; ++axis) {
      EXPECT_EQ(areaOf(facetsOf(
                    meshed(treeOf(blockOf({Coord::all(at), Coord::all(at) + Coord::along(axis)})),
                           {.style = kFaces}))),
                10);
    }
    const Mesh block = meshed(treeOf(blockOf(Box::cube(Coord::all(at - 3), 8), kRed)), {});
    EXPECT_EQ(block.triangles.size(), 12);
    EXPECT_EQ(block.positions.size(), 8);
  }
  const Tree large = collect(voxelize(Cuboid{{1100, 1030, 1200}}));
  EXPECT_EQ(countFaces(streamOf(large), {.colors = MeshColors::kNone}), 6);
  EXPECT_EQ(countFaces(streamOf(collect(voxelize(Cuboid{Vec3(2048)}))), {.style = kOctreeFaces}),
            24);
}

TEST(BlockMeshes, WatertightIsManifoldWherePartsTouch) {
  Random random(2);
  for (int round = 0; round < 18; ++round) {
    Cells cells;
    // Stretched cells give greedy quads that touch along long edges.
    const Coord stretch = Coord::all(1) + Coord::along(round % 3, round % 2 * 2);
    Box::cube({-3, 60, -3}, 7).forEach([&](Coord c) {
      const Coord first{c.x * stretch.x, c.y * stretch.y, c.z * stretch.z};
      if (random.between(0, 19) <= round) {
        cells.merge(blockOf({first, first + stretch - Coord::all(1)}, c.x < 0 ? kRed : kBlue));
      }
    });
    for (const MeshStyle style : {kGreedy, kFaces, kOctreeFaces}) {
      const Mesh mesh = meshed(treeOf(cells), {.style = style, .watertight = true});
      ASSERT_TRUE(isClosedManifold(mesh));
      ASSERT_NEAR(volumeOf(facetsOf(mesh)), static_cast<double>(cells.size()), 1e-6);
      for (const Facet& facet : facetsOf(mesh)) ASSERT_GT(areaOf({facet}), 0.1);
    }
    const Mesh apart = meshed(treeOf(cells), {.watertight = true, .separateTouching = true});
    std::set<std::array<double, 3>> places;
    for (const Vec3& p : apart.positions) places.insert({p.x, p.y, p.z});
    ASSERT_EQ(places.size(), apart.positions.size());
  }
}

TEST(BlockMeshes, WatertightKeepsAColourFromSpreading) {
  Cells cells = blockOf(Box::cube({}, 10), kRed);
  cells.merge(blockOf(Box::cube({10, 0, 0}, 10), kBlue));
  const Mesh mesh = meshed(treeOf(cells), {.watertight = true});
  for (const Corners& corners : mesh.triangles) {
    const auto colorAt = [&](int i) { return mesh.colors[corners[i]]; };
    for (int i = 0; i < 3 && (colorAt(0) != colorAt(1) || colorAt(0) != colorAt(2)); ++i) {
      const Vec3 fromMiddle = glm::abs(mesh.positions[corners[i]] - Vec3(10, 5, 5));
      ASSERT_TRUE(fromMiddle.x <= 1 || std::min(fromMiddle.y, fromMiddle.z) >= 4);
    }
  }
}

TEST(BlockMeshes, CarryShadeNormalsAndUvs) {
  std::set<int> shades;
  for (const auto& entry : facesShownBy(meshed(treeOf({{{}, {}}}, {}), {.shade = true}))) {
    shades.insert(entry.second.r);
    EXPECT_EQ(entry.second == kWhite, entry.first.second.y == 1);
  }
  EXPECT_EQ(shades.size(), 6);

  Value value;
  value.setNormal({0, 0, -3});
  value.setUv({2.5, -1});
  for (const MeshStyle style : {kGreedy, kOctreeCubes, kHybrid}) {
    const Mesh mesh = meshed(treeOf({{{}, value}}, kAllChannels), {.style = style});
    EXPECT_EQ(std::abs(mesh.normals.at(0).z), 1);
    EXPECT_NE(std::ranges::count(mesh.normals, glm::vec3(0, 0, 1)), 0) << "the back of a wall";
    EXPECT_EQ(mesh.uvs.at(0), glm::vec2(2.5, -1));
  }
}

TEST(BlockMeshes, ATextureNeedsNoMoreQuadsThanNoColour) {
  VoxelizeOptions options;
  options.resolution = 96;
  const Tree tree = collect(voxelize(readMesh(dataFile("toadstool.obj")), options));
  const std::uint64_t plain = countFaces(streamOf(tree), {.colors = MeshColors::kNone});
  EXPECT_EQ(countFaces(streamOf(tree), {.colors = MeshColors::kTexture}), plain);
  EXPECT_GT(countFaces(streamOf(tree), {}), plain);
}

TEST(IncrementalMesher, MeshesOnlyWhatChangedAndItsNeighbours) {
  for (const MeshStyle style : {kGreedy, kHybrid}) {
    Tree tree =
        collect(voxelize(Cuboid{{640, 20, 20}}, {.centre = {0, 32, 32}, .grid = {}, .color = {}}));
    const Tree snapshot = tree;
    IncrementalMesher mesher({.style = style});
    const auto areaNow = [](const IncrementalMesher& some) {
      double area = 0;
      for (const auto& entry : some.meshes()) {
        MeshCollector collector;
        collector.add({&entry.second, 1});
        area += areaOf(facetsOf(collector.mesh()));
      }
      return area;
    };
    EXPECT_GE(mesher.update(tree).size(), 10);
    const double before = areaNow(mesher);
    EXPECT_TRUE(mesher.update(tree).empty());

    Accessor(tree).erase({0, 41, 30});
    const std::vector<Coord> redone = mesher.update(tree);
    for (const Coord key : {Coord{-1, 0, 0}, Coord{0, 0, 0}, Coord{1, 0, 0}}) {
      EXPECT_EQ(std::ranges::count(redone, key), 1);
    }
    EXPECT_LE(redone.size(), style == kGreedy ? 3 : 12);
    EXPECT_GT(areaNow(mesher), before);
    EXPECT_NEAR(areaNow(mesher), areaOf(facetsOf(meshed(tree, {.style = style}))), 1e-6);

    EXPECT_EQ(mesher.update(snapshot), redone);
    EXPECT_EQ(areaNow(mesher), before);
    mesher.update(Tree(tree.info()));
    EXPECT_TRUE(mesher.meshes().empty());
  }
}

TEST(OctreeFaces, TakeTheMeanOfAllTheirVoxels) {
  Tree cube({{}, {Channel::kColor}});
  Box::cube({}, 2).forEach([&](Coord key) { cube.setBrick(key, Brick::filled(Value::of(kRed))); });
  Accessor accessor(cube);
  Box{{0, 0, 0}, {127, 127, 0}}.forEach([&](Coord cell) {
    if (cell.x % 2 == 1) accessor.set(cell, Value::of(kBlue));
  });
  const Mesh mesh = meshed(cube, {.style = kOctreeFaces, .colors = MeshColors::kVertex});
  EXPECT_EQ(std::ranges::count(mesh.colors, Color{188, 0, 188}), 4);
}

}  // namespace
}  // namespace voxpipe::test
