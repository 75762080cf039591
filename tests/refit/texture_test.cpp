#include <iostream>

#include "support/scratch.hpp"
#include "support/solids.hpp"
#include "voxpipe/core/binary.hpp"
#include "voxpipe/geometry/cache_order.hpp"
#include "voxpipe/mesh_io/read_mesh.hpp"
#include "voxpipe/voxel_io/tree_files.hpp"

namespace voxpipe::test {
namespace {

double cross(const Vec2& a, const Vec2& b) { return a.x * b.y - a.y * b.x; }

class Baked : public Scratch {
 protected:
  std::string jsonOf(const std::string& name) const {
    const std::string bytes = read(name);
    return bytes.substr(20, fromBytes<std::uint32_t>(bytes.substr(12, 4)));
  }

  static std::array<Vec2, 3> uvsOf(const Mesh& mesh, std::size_t triangle) {
    const auto& [a, b, c] = mesh.triangleUvs[triangle];
    return {mesh.uvs[a], mesh.uvs[b], mesh.uvs[c]};
  }

  static Color texelAt(const Image& image, const Vec2& uv) {
    return image.at(static_cast<int>(uv.x * image.width),
                    static_cast<int>((1 - uv.y) * image.height));
  }
};

TEST_F(Baked, ChartsFillTheAtlasWithoutOverlapAndShowTheColours) {
  output(
      "voxshape torus --radius 60 --tube 25 --color ff0000 --with surface | csg paint - "
      "<(voxshape box --size 200,200,200 --center 100,0,0 --color 0000ff) | "
      "mesh --style sharp --triangles 800 --texture-size 1024 -o a.obj");
  const Mesh mesh = readMesh(path("a.obj"));
  const Image& image = *mesh.materials[mesh.materialOf(0)].texture.image;
  ASSERT_EQ(image.width, 1024);
  std::vector<int> covers(image.pixels.size());
  double used = 0;
  const std::vector<Facet> facets = facetsOf(mesh);
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const auto [a, b, c] = uvsOf(mesh, i);
    ASSERT_GT(cross(b - a, c - a), 0);
    used += cross(b - a, c - a) / 2;
    const glm::ivec2 low(glm::min(a, glm::min(b, c)) * 1024.0);
    const glm::ivec2 high(glm::max(a, glm::max(b, c)) * 1024.0);
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) {
        const Vec2 at = Vec2(x + 0.5, y + 0.5) / 1024.0;
        if (std::min({cross(b - a, at - a), cross(c - b, at - b), cross(a - c, at - c)}) > 1e-9) {
          ++covers.at(y * 1024 + x);
        }
      }
    }
    const double x = (facets[i][0].x + facets[i][1].x + facets[i][2].x) / 3;
    if (std::abs(x) < 3) continue;
    ASSERT_EQ(texelAt(image, (a + b + c) / 3.0), x < 0 ? kRed : kBlue);
  }
  EXPECT_GT(used, 0.6);
  EXPECT_EQ(std::ranges::max(covers), 1);
  // The gaps are padded with the charts' own colours.
  EXPECT_TRUE(std::ranges::all_of(
      image.pixels, [](Color color) { return color.g == 0 && color.r + color.b >= 255; }));
}

TEST_F(Baked, ANormalMapRestoresTheNormalsInTheFrameOfTheUvs) {
  output(
      "voxshape sphere --radius 50 --with surface | mesh --style sharp --triangles 60 --crease 0 "
      "--normal-map -o a.obj");
  const Mesh mesh = readMesh(path("a.obj"));
  const Image map = decodeImage(read("a.normals.png"), "a.normals.png");
  const std::vector<Facet> facets = facetsOf(mesh);
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const auto& [p, q, r] = facets[i];
    const auto [a, b, c] = uvsOf(mesh, i);
    const Vec3 normal = glm::normalize(glm::cross(q - p, r - p));
    const Vec3 tangent = glm::normalize((q - p) * (c.y - a.y) - (r - p) * (b.y - a.y));
    const Color texel = texelAt(map, a * 0.7 + (b + c) * 0.15);
    const Vec3 local = Vec3(texel.r, texel.g, texel.b) / 127.5 - 1.0;
    const Vec3 shown = glm::normalize(tangent * local.x + glm::cross(normal, tangent) * local.y +
                                      normal * local.z);
    const Vec3 wanted = glm::normalize(p * 0.7 + (q + r) * 0.15);
    ASSERT_LT(glm::length(shown - wanted), 0.06);
    ASSERT_GT(glm::length(normal - wanted), 0.06);
  }
}

TEST_F(Baked, NormalsAreSmoothButAtCreases) {
  for (const std::string options :
       {"-o a.obj", "-o a.glb", "--triangles 200 -o a.glb", "--crease 30 -o a.ply"}) {
    output("voxshape cylinder --radius 12 --height 20 --with surface | mesh --style sharp " +
           options);
    const Mesh mesh = readMesh(path(options.substr(options.size() - 5)));
    ASSERT_FALSE(mesh.normals.empty()) << options;
    const std::vector<Facet> facets = facetsOf(mesh);
    for (std::size_t i = 0; i < facets.size(); ++i) {
      if (areaOf({facets[i]}) < 0.05) continue;
      const bool isEnd = std::ranges::all_of(facets[i], [&](const Vec3& p) {
        return std::abs(p.y - facets[i][0].y) < 0.05 && std::abs(p.y) > 9.9;
      });
      for (int corner = 0; corner < 3; ++corner) {
        const Vec3 wanted =
            glm::normalize(facets[i][corner] * (isEnd ? Vec3(0, 1, 0) : Vec3(1, 0, 1)));
        ASSERT_LT(glm::length(Vec3(mesh.normals[mesh.triangleNormals[i][corner]]) - wanted), 0.15)
            << options;
      }
    }
  }
}

TEST_F(Baked, AGlbIsFitForImport) {
  output(
      "voxelize $DATA/toadstool.obj -r 48 --with surface,material -o a.svt;"
      "mesh a.svt --style sharp --triangles 300 --normal-map --materials --name Toadstool --scale "
      "100 --hulls 2 --engine unreal -o a.glb;"
      "mesh a.svt -o blocks.glb; mesh a.svt --style sharp -o sharp.glb; voxhull a.svt -o "
      "hulls.glb; mesh a.svt --materials -o a.obj");
  const std::string json = jsonOf("a.glb");
  for (const char* part : {R"("name":"Toadstool")", R"("name":"UCX_Toadstool_01")", "TANGENT",
                           "normalTexture", R"("minFilter":9987)"}) {
    EXPECT_NE(json.find(part), std::string::npos) << part;
  }
  EXPECT_EQ(json.find(R"("componentType":10245)"), std::string::npos);
  EXPECT_NE(jsonOf("blocks.glb").find(R"("minFilter":9728)"), std::string::npos);
  const Tree tree = loadTree(path("a.svt"));
  for (const std::string& name : std::span(tree.info().materials).subspan(1)) {
    EXPECT_NE(json.find(R"("name":")" + name), std::string::npos) << name;
    EXPECT_NE(read("a.obj").find("usemtl " + name), std::string::npos) << name;
  }
  output("mesh a.svt --style sharp --triangles 300 --scale 100 -o large.stl");
  EXPECT_NEAR(volumeOf(facetsOf(readMesh(path("large.stl")))) /
                  volumeOf(facetsOf(readMesh(path("sharp.glb")))),
              1e6, 5e4);
  output("voxhull a.svt --hulls 1 -o hull.obj; voxhull a.svt --hulls 1 --scale 10 -o large.obj");
  EXPECT_NEAR(volumeOf(facetsOf(readMesh(path("large.obj")))) /
                  volumeOf(facetsOf(readMesh(path("hull.obj")))),
              1000, 1);
}

TEST_F(Baked, SpotKeepsItsColours) {
  SKIP_WITHOUT_CORPUS();
  output(
      "cd $VOXPIPE_CORPUS/spot; voxelize spot_triangulated.obj --texture spot_texture.png -r 512 "
      "--with surface | "
      "mesh --style sharp --triangles 2000 -o $OLDPWD/a.obj");
  const Mesh spot = readMesh(corpusFile("spot/spot_triangulated.obj"));
  const Image colors = decodeImage(contentOf(corpusFile("spot/spot_texture.png")), "spot");
  const Mesh mesh = readMesh(path("a.obj"));
  const Image& atlas = *mesh.materials[mesh.materialOf(0)].texture.image;
  const std::vector<Facet> light = facetsOf(mesh);
  const std::vector<Facet> source = facetsOf(spot);
  double error = 0;
  for (std::size_t i = 0; i < light.size(); ++i) {
    const Vec3 point = (light[i][0] + light[i][1] + light[i][2]) / 3.0;
    const auto nearest = std::ranges::min_element(source, {}, [&](const Facet& facet) {
      return glm::distance(facet[0], point) > 0.2
                 ? 1
                 : glm::distance(nearestPoint(facet, point), point);
    });
    const auto ownUvs = uvsOf(mesh, i);
    const auto sourceUvs = uvsOf(spot, nearest - source.begin());
    const Vec3 place = nearestPoint(*nearest, point);
    Vec2 uv(0);
    for (int corner = 0; corner < 3; ++corner) {
      Facet part = *nearest;
      part[corner] = place;
      uv += sourceUvs[corner] * (areaOf({part}) / areaOf({*nearest}));
    }
    const Color wanted = texelAt(colors, glm::fract(uv));
    const Color baked = texelAt(atlas, (ownUvs[0] + ownUvs[1] + ownUvs[2]) / 3.0);
    error += areaOf({light[i]}) *
             (std::abs(wanted.r - baked.r) + std::abs(wanted.g - baked.g) +
              std::abs(wanted.b - baked.b)) /
             3;
  }
  error /= areaOf(light);
  std::cout << "mean error of a colour, in 255ths: " << error << '\n';
  EXPECT_LT(error, 3);
}

TEST_F(Baked, TheColourOfTheInsideDoesNotShow) {
  output(
      "voxelize $DATA/toadstool.obj -r 160 --with surface --color ff0000 --interior 0000ff | "
      "mesh --style sharp --triangles 100 -o a.obj");
  const Image atlas = decodeImage(read("a.atlas0.png"), "atlas");
  EXPECT_EQ(std::ranges::count(atlas.pixels, kRed), std::ssize(atlas.pixels));
}

TEST_F(Baked, VoxbakeMakesAChainOfFallingBudgets) {
  output(
      "mkdir in; cp $DATA/toadstool.* in; voxbake in out -r 48 --style sharp --triangles 400 "
      "--lods 2 --hulls 2 --engine godot");
  EXPECT_EQ(readMesh(path("out/toadstool_lod1.glb")).triangles.size(), 200);
  EXPECT_EQ(readMesh(path("out/toadstool_lod2.glb")).triangles.size(), 100);
  EXPECT_NE(jsonOf("out/toadstool.glb").find("toadstool_01-convcolonly"), std::string::npos);
  EXPECT_NE(jsonOf("out/toadstool_lod1.glb").find(R"("name":"toadstool_lod1")"), std::string::npos);
  EXPECT_EQ(output("voxbake in smooth -r 20 --style hybrid --to ply; cksum < smooth/toadstool.ply"),
            output("voxelize in/toadstool.obj -r 20 --with vertex | mesh --style hybrid --format "
                   "ply | cksum"));
}

TEST_F(Baked, RefusesWhatCannotWork) {
  expectFailure("mesh --style greedy --triangles 100", 2, "--style sharp or hybrid");
  expectFailure("mesh --style sharp --triangles 100 --error 1", 2, "--error");
  expectFailure("mesh --style sharp --normal-map -o a.stl", 2, "a texture");
  expectFailure("mesh --boxes", 2, "--hulls");
  expectFailure("voxhull -o a.stl", 2, ".obj or .glb");
  expectFailure(
      "seq 0 3 900 | sed 's/$/ 0 0 ff0000/' | mesh --style sharp --texture-size 16 -o a.glb", 1,
      "--texture-size");
}

TEST_F(Baked, AWatertightMeshBlendsColoursOverOneCellAtMost) {
  Cells cells = blockOf({{0, 0, 0}, {31, 1, 31}}, kRed);
  cells[{16, 1, 16}] = cells[{0, 1, 7}] = Value::of(kBlue);
  saveTree(treeOf(cells), path("a.svt"));
  output("mesh a.svt --watertight -o a.ply");
  const Mesh mesh = readMesh(path("a.ply"));
  EXPECT_TRUE(isClosedManifold(mesh));
  for (const Corners& corners : mesh.triangles) {
    if (std::ranges::all_of(corners, [&](std::uint32_t i) { return mesh.colors[i] == kRed; })) {
      continue;
    }
    for (int i = 0; i < 3; ++i) {
      ASSERT_LT(glm::length(mesh.positions[corners[i]] - mesh.positions[corners[(i + 1) % 3]]),
                1.5);
    }
  }
}

TEST_F(Baked, NoTriangleStretchesAcrossASeam) {
  Cells cells;
  Box::cube({}, 12).forEach([&](Coord cell) {
    cells[cell].setUv(Vec2(cell.x + (cell.x < 6 ? 0 : 80), cell.y + cell.z) / 100.0);
  });
  saveTree(treeOf(cells, {Channel::kUv}), path("a.svt"));
  for (const std::string options : {"--style hybrid -o a.obj", "--style hybrid -o a.ply",
                                    "--style sharp -o a.glb", "--watertight -o a.obj"}) {
    output("mesh a.svt " + options);
    const Mesh mesh = readMesh(path(options.substr(options.size() - 5)));
    EXPECT_TRUE(!options.ends_with("obj") || isClosedManifold(mesh)) << options;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      const auto [a, b, c] = uvsOf(mesh, i);
      ASSERT_LT(std::max({a.x, b.x, c.x}) - std::min({a.x, b.x, c.x}), 0.05) << options;
    }
  }
}

TEST(CacheOrder, KeepsTheTrianglesAndSavesVertices) {
  constexpr std::uint32_t kSide = 60;
  std::vector<Corners> triangles;
  for (std::uint32_t i = 0; i < kSide * (kSide - 1); ++i) {
    if (i % kSide + 1 < kSide) {
      triangles.insert(triangles.end(), {{i, i + 1, i + kSide}, {i + 1, i + kSide + 1, i + kSide}});
    }
  }
  std::vector<std::uint32_t> indices;
  for (const Corners& corners : triangles) {
    indices.insert(indices.end(), corners.begin(), corners.end());
  }
  orderForCache(indices, std::size_t{kSide} * kSide);
  std::vector<Corners> ordered;
  for (std::size_t i = 0; i < indices.size(); i += 3) {
    ordered.push_back({indices[i], indices[i + 1], indices[i + 2]});
  }
  EXPECT_EQ(std::multiset(ordered.begin(), ordered.end()),
            std::multiset(triangles.begin(), triangles.end()));
  std::vector<std::uint32_t> loaded(16, UINT32_MAX);
  for (const std::uint32_t vertex : indices) {
    if (std::find(loaded.end() - 16, loaded.end(), vertex) == loaded.end()) {
      loaded.push_back(vertex);
    }
  }
  EXPECT_LT(loaded.size(), triangles.size() * 7 / 10);
}

}  // namespace
}  // namespace voxpipe::test
