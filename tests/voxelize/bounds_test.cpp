#include "support/cells.hpp"
#include "support/meshes.hpp"
#include "support/scratch.hpp"
#include "voxpipe/ops/ops.hpp"

namespace voxpipe::test {
namespace {

using Bounds = Scratch;

TEST_F(Bounds, GiveThatPartOfTheWholeResult) {
  const Mesh mesh = paintedMesh({{kRed, ballFacets({3, -2, 1}, 14.3, 12)},
                                 {kBlue, tilted(without(boxFacets(-9.5, 12.5), {4}), 1)}});
  Random random(1);
  for (const Fill fill : {Fill::kSolid, Fill::kSurface, Fill::kCenters, Fill::kWinding,
                          Fill::kOuter, Fill::kGround, Fill::kThin}) {
    VoxelizeOptions options = onUnitGrid(fill);
    const Cells whole = cellsOf(voxelize(mesh, options));
    for (int round = 0; round < 4; ++round) {
      const Coord low = round == 0 ? Coord{900, 0, 0} : random.cell(-20, 4);
      const Box box{low, low + random.cell(0, 20)};
      options.bounds = {toVec3(box.min) + 0.5, toVec3(box.max) + 1.0};
      Cells expected = whole;
      std::erase_if(expected, [&](const auto& entry) { return !box.contains(entry.first); });
      EXPECT_TRUE(holds(collect(voxelize(mesh, options)), expected))
          << static_cast<int>(fill) << ' ' << round;
    }
  }
}

TEST_F(Bounds, AWindowOnAVastMeshIsASmallJob) {
  VoxelizeOptions options = onUnitGrid();
  options.bounds = {Vec3(-8), Vec3(8)};
  options.maxSurface = 1e5;
  EXPECT_EQ(countOf(meshOf(boxFacets({-1e6, -1e6, -1e6}, {1e6, 2.5, 1e6})), options), 16 * 11 * 16);
}

TEST_F(Bounds, FacesOnTheirSidesStayWhicheverWayTheyLook) {
  VoxelizeOptions options;
  options.resolution = 10;
  options.fill = Fill::kSurface;
  options.facing = Facing::kKeep;
  options.bounds = {Vec3(-0.3), Vec3(0.7)};
  EXPECT_EQ(countOf(meshOf(boxFacets(-0.3, 0.7)), options), 1000 - 512);
  EXPECT_EQ(countOf(meshOf(reversed(boxFacets(-0.3, 0.7))), options), 1000 - 512);
  for (const double level : {-0.3, 0.7}) {
    const std::vector<Facet> sheet = quadFacets({-0.3, level, -0.3}, {1, 0, 0}, {0, 0, 1});
    EXPECT_EQ(countOf(meshOf(sheet), options), 100);
    EXPECT_EQ(countOf(meshOf(reversed(sheet)), options), 100);
  }
}

TEST_F(Bounds, ShardsStillMakeTheWhole) {
  VoxelizeOptions options = onUnitGrid();
  options.bounds = {Vec3(-30), Vec3(600, 20, 20)};
  const Mesh mesh = meshOf(boxFacets({-5.5, -5.5, -5.5}, {2000.5, 900.5, 3.5}));
  const Tree whole = collect(voxelize(mesh, options));
  std::vector<Stream> parts;
  for (options.shard.count = 3; options.shard.index < 3; ++options.shard.index) {
    parts.push_back(voxelize(mesh, options));
  }
  EXPECT_TRUE(collect(csg(SetOperation::kUnion, std::move(parts))) == whole);
}

TEST_F(Bounds, DenseFormatsCoverTheBox) {
  output("mkdir set; voxshape box --size 0.5,0.25,0.125 -s 0.0625 | mesh -o set/a.stl");
  const std::string grid = " -r 32 --bounds -0.5,-0.5,-0.5,0.5,0.5,0.5 --no-color ";
  output("for to in npy binvox vox svt; do voxelize set/a.stl" + grid +
         "-o a.$to; done; voxbake set out --lods 1 --to npy" + grid);
  std::string cells(32 * 32 * 32, 0);
  Box{{8, 12, 14}, {23, 19, 17}}.forEach(
      [&](Coord cell) { cells[(cell.x * 32 + cell.y) * 32 + cell.z] = 1; });
  EXPECT_NE(read("a.npy").find("(32, 32, 32)"), std::string::npos);
  EXPECT_TRUE(read("a.npy").substr(128) == cells);
  EXPECT_TRUE(read("out/a.npy") == read("a.npy"));
  EXPECT_NE(read("out/a_lod1.npy").find("(16, 16, 16)"), std::string::npos);
  EXPECT_TRUE(
      read("a.binvox").starts_with("#binvox 1\ndim 32 32 32\ntranslate -0.5 -0.5 -0.5\nscale 1\n"));
  EXPECT_EQ(read("a.vox").substr(32, 12), std::string(" \0\0\0 \0\0\0 \0\0\0", 12));

  output(
      "voxconvert a.svt --box 0,0,0,31,31,31 -o b.npy; voxconvert a.svt --box 0,0,0,9,4,31 --to "
      "slices -o layers");
  EXPECT_TRUE(read("b.npy") == read("a.npy"));
  EXPECT_EQ(output("ls layers | wc -l"), "5");
  EXPECT_EQ(output("voxconvert a.svt --box -5,0,0,8,12,15 --to txt | grep -v '^#'"),
            "8 12 14 ffffff\n8 12 15 ffffff");
  EXPECT_EQ(
      output(
          "voxelize set/a.stl -s 0.25 --bounds -0.3,-1,-1,1,1,1 | voxinfo --json | jq -c .origin"),
      "[-0.3,-1,-1]");
  expectFailure("voxelize set/a.stl --bounds 1,0,0,0,1,1", 2, "low corner");
  expectFailure("voxconvert a.svt --box 0,0,0,1,-1,1", 2, "low corner");
}

}  // namespace
}  // namespace voxpipe::test
