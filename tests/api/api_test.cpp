#include "voxpipe/api/api.hpp"

#include "support/scratch.hpp"
#include "support/solids.hpp"

namespace voxpipe::test {
namespace {

class Api : public Scratch {
 protected:
  static api::Voxels toadstool() {
    return api::voxelize(
        dataFile("toadstool.obj"),
        {.voxelize = {.resolution = 40,
                      .channels = {Channel::kColor, Channel::kMaterial, Channel::kSurface}}});
  }

  /// Pipes the same toadstool into a program, which writes `name` as the library has done.
  void expectSameFrom(const std::string& program, const std::string& name) const {
    output("mkdir -p theirs; voxelize $DATA/toadstool.obj -r 40 --with material,surface | " +
           program + " -o theirs/" + name);
    EXPECT_FALSE(read(name).empty());
    EXPECT_TRUE(read(name) == read("theirs/" + name)) << program;
  }
};

TEST_F(Api, EditsGiveTheBytesOfThePrograms) {
  const auto expectSame = [&](api::Voxels result, const std::string& program) {
    api::writeTree(std::move(result), path("a.svt"));
    expectSameFrom(program, "a.svt");
  };
  expectSame(toadstool(), "voxconvert");
  expectSame(api::coarsen(toadstool(), {.levels = 2}), "lod --levels 2");
  expectSame(api::refine(toadstool()), "lod --refine 1");
  expectSame(api::transform(toadstool(), {.linear = api::rotation(2, 30), .by = {1, 0, -2}}),
             "translate --rotate z30 --by 1,0,-2");
  expectSame(api::morph(api::MorphOperation::kOffset, toadstool(), {.by = 1.5}),
             "voxmorph offset --by 1.5");
  expectSame(api::split(toadstool(), {.largest = 1})->takeAll(), "voxsplit --largest 1");

  output("voxshape sphere --radius 0.5 -s 0.07 --with surface -o ball.svt");
  expectSame(api::csg(api::CsgOperation::kSubtract, toadstool(), api::openTree(path("ball.svt")),
                      {.resample = true}),
             "csg subtract - ball.svt --resample");
}

TEST_F(Api, ResultsHaveTheBytesOfThePrograms) {
  api::writeMesh(toadstool(), path("blocks.glb"));
  expectSameFrom("mesh", "blocks.glb");
  api::writeMesh(toadstool(), path("light.glb"),
                 {.style = MeshStyle::kSharp, .triangles = 400, .normalMap = true});
  expectSameFrom("mesh --style sharp --triangles 400 --normal-map", "light.glb");
  EXPECT_EQ(api::writeHulls(toadstool(), path("hulls.obj"), {.hulls = {.count = 3}}), 3);
  expectSameFrom("voxhull --hulls 3", "hulls.obj");
  api::writeDistances(toadstool(), path("field.npy"), {.pad = 2});
  expectSameFrom("voxdistance --pad 2", "field.npy");
  api::writePicture(toadstool(), path("a.png"), {.width = 64, .height = 48});
  expectSameFrom("voxrender --size 64x48", "a.png");
  write("a.json", api::inspect(toadstool()).toJson());
  expectSameFrom("voxinfo", "a.json");
}

TEST_F(Api, CoarseningAndResamplingKeepTheSurface) {
  const Grid other{0.1, Vec3(0.013)};
  EXPECT_TRUE(api::coarsen(toadstool()).info().channels.has(Channel::kSurface));
  EXPECT_TRUE(api::resample(toadstool(), other).info().channels.has(Channel::kSurface));
}

TEST_F(Api, OpenOperandTakesAMeshOrATreeWhateverItsName) {
  output("voxelize $DATA/toadstool.obj -r 16 -o a.svt; cp a.svt tree.bin");
  output("voxshape box --size 4,4,4 | mesh --format stl -o mesh.bin");
  const api::OperandOptions blocks{.needs = {.channels = {Channel::kColor}}, .resolution = 16};
  const Tree expected = loadTree(path("a.svt"));
  EXPECT_TRUE(api::toVoxels(api::openOperand(dataFile("toadstool.obj")), blocks).collect() ==
              expected);
  EXPECT_TRUE(api::toVoxels(api::openOperand(path("tree.bin"))).collect() == expected);
  EXPECT_EQ(api::inspect(api::toVoxels(api::openOperand(path("mesh.bin")), blocks)).summary.voxels,
            16 * 16 * 16);
}

TEST_F(Api, VoxelsAreUsedOnceUnlessTheyAreCopied) {
  api::Voxels voxels = toadstool();
  const Tree first = voxels.copy().collect();
  EXPECT_TRUE(std::move(voxels).collect() == first);
  // NOLINTNEXTLINE(bugprone-use-after-move): this mistake is what is tested.
  EXPECT_TRUE(failsWith([&] { voxels.info(); }, "used up"));
}

TEST_F(Api, BadOptionsAreRefusedBeforeAnyFileIsMade) {
  try {
    api::writeMesh(toadstool(), path("a.glb"),
                   {.style = MeshStyle::kSharp, .triangles = 100, .error = 1});
    ADD_FAILURE() << "nothing was thrown";
  } catch (const OptionError& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kInvalidOption);
    EXPECT_EQ(error.options(), (std::vector<std::string>{"--triangles", "--error"}));
  }
  EXPECT_THROW(api::writeMesh(toadstool(), path("a.png")), OptionError);
  EXPECT_THROW(api::writeTree(toadstool(), ""), OptionError);
  EXPECT_THROW(api::makeSolid(Cylinder{3, 3, 5}), OptionError);
  EXPECT_THROW(api::voxelize(dataFile("toadstool.obj"), {.voxelize = {.alphaCutoff = 3}}),
               OptionError);
  EXPECT_THROW(api::voxelize(dataFile("toadstool.obj"), {.voxelize = {.close = 3}}), OptionError);
  EXPECT_THROW(api::coarsen(toadstool(), {.levels = -1}), OptionError);
  EXPECT_THROW(api::morph(api::MorphOperation::kExtrude, toadstool()), OptionError);
  EXPECT_THROW(api::csg(api::CsgOperation::kUnion, {}), OptionError);
  EXPECT_FALSE(std::filesystem::exists(path("a.glb")) || std::filesystem::exists(path("a.png")));
}

TEST_F(Api, ResultsThatShareASetAppearTogether) {
  OutputFiles files;
  api::writeTree(toadstool(), {files, path("a.svt")});
  api::writeMesh(toadstool(), {files, path("a.stl")});
  EXPECT_FALSE(std::filesystem::exists(path("a.svt")));
  files.commit();
  EXPECT_TRUE(std::filesystem::exists(path("a.svt")) && std::filesystem::exists(path("a.stl")));
}

// The table of formats and the code that reads and writes them are bound by name alone.
TEST_F(Api, EveryFormatOfTheTableIsWrittenAndReadAgain) {
  const auto block = [] { return api::makeSolid(Cuboid{Vec3(4)}); };
  const std::vector<std::string> readable = readableTreeFormats();
  for (const std::string& format : api::formatsFor(api::ResultKind::kTree)) {
    // OpenVDB is optional, and has tests of its own.
    if (format == "vdb") continue;
    const auto file = path(format == "atlas" ? "atlas.png" : "block." + format);
    api::writeTree(block(), file, {.format = format});
    ASSERT_TRUE(std::filesystem::exists(file)) << format;
    if (std::ranges::count(readable, format) == 0) continue;
    EXPECT_EQ(api::inspect(api::toVoxels(api::openOperand(file))).summary.voxels, 64) << format;
  }
  for (const std::string& format : api::formatsFor(api::ResultKind::kMesh)) {
    api::writeMesh(block(), path("block." + format));
    const api::SourceOptions options{.voxelize = {.grid = Grid{}}};
    EXPECT_EQ(api::inspect(api::voxelize(path("block." + format), options)).summary.voxels, 64)
        << format;
  }
}

}  // namespace
}  // namespace voxpipe::test
