// What release 1.1.0 added for reading, voxelizing, making and writing meshes.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include <voxpipe/core/parallel.hpp>
#include <voxpipe/geometry/mesh.hpp>
#include <voxpipe/geometry/mesh_sink.hpp>
#include <voxpipe/mesh_io/read_mesh.hpp>
#include <voxpipe/mesh_io/write_mesh.hpp>
#include <voxpipe/meshing/meshing.hpp>
#include <voxpipe/voxelize/shapes.hpp>
#include <voxpipe/voxelize/voxelize.hpp>

#include "answers.hpp"

namespace release {
namespace {

void answerNewMaterials(const std::filesystem::path& inputs) {
  answer("enum-transparency", Transparency::kNone, Transparency::kBlend, Transparency::kIfCutOut,
         Transparency::kInvisible);
  const auto describe = [](std::string_view name, const Material& material) {
    answer(name, material.transparency, material.emission, material.emissionMap.image != nullptr,
           material.properties.opacity, material.properties.metal,
           material.metalMap.image != nullptr, material.roughnessMap.image != nullptr);
  };
  describe("material-1.1-default", {});
  const Texture fifth{std::make_shared<const Image>(1, 1, Color{255, 255, 255, 51})};
  const Material lamp{"lamp",
                      {0, 0, 0},
                      Texture{},
                      Texture{},
                      ColorRule::kFirstFound,
                      std::nullopt,
                      Transparency::kBlend,
                      {255, 128, 0},
                      fifth,
                      {0.5F, {1, 0, 0}, 1, 0.5F},
                      fifth,
                      fifth};
  describe("material-1.1-positional", lamp);

  Mesh row = readMesh(inputs / "row.obj", {.properties = true});
  const auto named = [&](std::string_view name) -> Material& {
    return *std::ranges::find(row.materials, name, &Material::name);
  };
  answer("read-properties", named("glass").properties.opacity, named("steel").properties.metal,
         named("lamp").emission, named("lamp").properties.emission);
  named("red").transparency = Transparency::kInvisible;
  answer("voxelize-invisible", summarize(voxelize(row, {Grid{}})).voxels);

  Mesh gem = readMesh(inputs.parent_path() / "gem.obj");
  gem.materials.back() = lamp;
  const TreeInfo info =
      collect(voxelize(gem, {.resolution = 8, .channels = {Channel::kMaterial}})).info();
  const MaterialProperties mean = info.detailsOf(info.materials.size() - 1).properties;
  answer("voxelize-maps", std::lround(100 * mean.metal), std::lround(100 * mean.roughness));
}

void answerPoints(const std::filesystem::path& inputs) {
  answer("enum-points", Points::kNever, Points::kIfCloud, Points::kAlways, MeshReadOptions{}.points,
         MeshReadOptions{}.properties);
  const Mesh cloud = readMesh(inputs / "scan.csv", {.points = Points::kIfCloud});
  answer("read-cloud", cloud.positions, cloud.colors, cloud.normals, cloud.triangles.size(),
         throwsError([&] { readMesh(inputs / "scan.csv"); }));
  answer("read-as-cloud",
         readMesh(inputs / "box.off", {.points = Points::kIfCloud}).triangles.size(),
         readMesh(inputs / "box.off", {true, false, {}, ignoreWarning, {}, false, Points::kAlways})
             .triangles.size());
  answer("voxelize-points", voxelizePoints(cloud), voxelizePoints(cloud, {Grid{}}));
}

void answerFills(const std::filesystem::path& inputs) {
  const std::array fills{Fill::kSolid, Fill::kSurface, Fill::kCenters, Fill::kWinding,
                         Fill::kOuter, Fill::kGround,  Fill::kThin};
  static_assert(hasInside(Fill::kSolid));
  const Mesh cavity = readMesh(inputs / "cavity.obj");
  std::vector<bool> insides;
  std::vector<std::uint64_t> counts;
  for (const Fill fill : fills) {
    insides.push_back(hasInside(fill));
    counts.push_back(summarize(voxelize(cavity, {.grid = Grid{}, .fill = fill})).voxels);
  }
  answer("enum-fills", fills, Facing::kAuto, Facing::kKeep, Facing::kFlip, kMaxClose);
  answer("fills", insides, counts);
  const VoxelizeOptions usual;
  answer("voxelize-1.1-defaults", usual.facing, usual.close, usual.bounds.has_value());

  const Mesh row = readMesh(inputs / "row.obj");
  for (const int close : {1, 2}) {
    answer("close-" + std::to_string(close),
           summarize(voxelize(row, {.grid = Grid{}, .fill = Fill::kOuter, .close = close})).voxels);
  }
  const Mesh room = readMesh(inputs / "room.obj");
  for (const Facing facing : {Facing::kAuto, Facing::kKeep, Facing::kFlip}) {
    bool hasWarned = false;
    const auto warn = [&](const std::string& /*message*/) { hasWarned = true; };
    const Summary summary =
        summarize(voxelize(room, {.grid = Grid{}, .facing = facing, .warn = warn}));
    answer("facing-" + std::to_string(static_cast<int>(facing)), summary.voxels, hasWarned);
  }
  bool hasNoted = false;
  const auto note = [&](const std::string& /*message*/) { hasNoted = true; };
  drain(voxelize(readMesh(inputs / "jar.obj"), {.resolution = 8, .note = note}));
  answer("voxelize-note", hasNoted);

  const WorldBox bounds{{-0.25, 0, 1}, {2, 3.5, 2}};
  answer("cells-within", bounds.low, bounds.high, cellsWithin(bounds, Grid{}),
         throwsError([&] { cellsWithin(bounds, Grid{1e-12}); }));
  answer("voxelize-bounds", voxelize(row, {.resolution = 7, .bounds = bounds}));
}

/// Notes what a mesher sends.
struct Witness final : MeshSink {
  void begin(const MeshLayout& given) override { layout = given; }
  void add(std::span<const MeshChunk> chunks) override {
    for (const MeshChunk& chunk : chunks) {
      for (const Face& face : chunk.faces) corners += cornerCount(face);
      vertices += chunk.positions.size();
      cornerNormals += chunk.cornerNormals.size();
      cornerUvs += chunk.cornerUvs.size();
      materials.insert(chunk.faceMaterials.begin(), chunk.faceMaterials.end());
    }
  }
  void end() override {}

  MeshLayout layout;
  std::size_t corners = 0;
  std::size_t vertices = 0;
  std::size_t cornerNormals = 0;
  std::size_t cornerUvs = 0;
  std::set<std::uint32_t> materials;
};

Witness witnessOf(const Tree& tree, const MeshOptions& options) {
  Witness witness;
  meshTree(streamOf(tree), options, witness);
  return witness;
}

/// Whether each edge is used exactly once in each direction.
bool isClosed(const Mesh& mesh) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> uses;
  for (const Corners& corners : mesh.triangles) {
    for (int i = 0; i < 3; ++i) ++uses[{corners[i], corners[(i + 1) % 3]}];
  }
  return !uses.empty() && std::ranges::all_of(uses, [&](const auto& use) {
    return use.second == 1 && uses.contains({use.first.second, use.first.first});
  });
}

double volumeOf(const Mesh& mesh) {
  double volume = 0;
  for (const Corners& corners : mesh.triangles) {
    volume += glm::dot(mesh.positions[corners[0]],
                       glm::cross(mesh.positions[corners[1]], mesh.positions[corners[2]]));
  }
  return volume / 6;
}

void answerSharpMeshes(const std::filesystem::path& inputs) {
  using Sharing = MeshOptions::Corners;
  const MeshOptions usual;
  answer("mesh-1.1-defaults", MeshStyle::kSharp, Sharing::kShared, Sharing::kListed,
         Sharing::kSplit, usual.materials, usual.namesMaterials, usual.surfaceNormals,
         usual.corners, usual.smallChunks);

  const Tree box = collect(voxelize(Cuboid{{5, 4.4, 2.5}}, {.channels = {Channel::kSurface}}));
  for (const bool smallChunks : {false, true}) {
    const MeshOptions options{.style = MeshStyle::kSharp, .smallChunks = smallChunks};
    MeshCollector collector;
    const std::uint64_t faces = meshTree(streamOf(box), options, collector);
    answer(smallChunks ? "sharp-small-chunks" : "sharp", isClosed(collector.mesh()),
           std::lround(volumeOf(collector.mesh())), faces == countFaces(streamOf(box), options));
  }

  const std::size_t vertices = witnessOf(box, {MeshStyle::kSharp}).vertices;
  const Tree gem = collect(voxelize(readMesh(inputs.parent_path() / "gem.obj"),
                                    {.resolution = 8, .channels = {Channel::kUv}}));
  for (const Sharing corners : {Sharing::kShared, Sharing::kListed, Sharing::kSplit}) {
    const Witness sharp =
        witnessOf(box, {.style = MeshStyle::kSharp, .surfaceNormals = true, .corners = corners});
    const Witness hybrid = witnessOf(gem, {.style = MeshStyle::kHybrid, .corners = corners});
    answer("corners-" + std::to_string(static_cast<int>(corners)), sharp.layout.hasCornerNormals,
           sharp.cornerNormals == sharp.corners, sharp.vertices > vertices,
           hybrid.layout.hasCornerUvs, hybrid.cornerUvs == hybrid.corners);
  }
  MeshOptions split{.style = MeshStyle::kSharp, .corners = Sharing::kSplit};
  const bool hadNormals = witnessOf(box, split).layout.hasNormals;
  split.surfaceNormals = true;
  answer("surface-normals", hadNormals, witnessOf(box, split).layout.hasNormals);

  const Tree row = collect(voxelize(readMesh(inputs / "row.obj", {.properties = true}),
                                    {.grid = Grid{}, .channels = {Channel::kMaterial}}));
  const Witness named = witnessOf(row, {.materials = true, .namesMaterials = true});
  std::set<std::string> names;
  for (const std::uint32_t used : named.materials) names.insert(named.layout.materials[used].name);
  answer("mesh-materials", witnessOf(row, {}).layout.materials.size(),
         witnessOf(row, {.materials = true}).materials.size(), named.layout.namesMaterials, names);
}

/// Which of the words the file holds.
std::vector<std::string> wordsIn(const std::string& path, std::vector<std::string> words) {
  const std::string bytes = ByteSource::open(path)->readAll();
  std::erase_if(words, [&](const auto& word) { return bytes.find(word) == std::string::npos; });
  return words;
}

void writeMesh(const std::string& path, const MeshLayout& layout, const MeshChunk& chunk) {
  OutputFiles files;
  const auto writer = findMeshFormat(extensionOf(path))->makeWriter({files, path});
  writer->begin(layout);
  writer->add({&chunk, 1});
  writer->end();
  files.commit();
}

void answerLayouts() {
  MeshLayout layout;
  MeshChunk chunk;
  answer("layout-defaults", layout.materials.size(), layout.name, layout.namesMaterials,
         layout.hasCornerNormals, layout.hasCornerUvs, layout.hasCharts, layout.normalMap.width,
         layout.colliders.size(), layout.expectedQuads, chunk.faceMaterials.size(),
         chunk.tangents.size(), chunk.cornerNormals.size(), chunk.cornerUvs.size());

  layout.hasNormals = true;
  layout.hasUvs = true;
  layout.atlases = {Image(4, 4, {200, 40, 40})};
  layout.materials = {MeshLayout::NamedMaterial{"pane", {0.5F}}};
  layout.name = "Crate";
  layout.namesMaterials = true;
  layout.hasCharts = true;
  layout.normalMap = Image(4, 4, {128, 128, 255});
  layout.colliders = {
      MeshLayout::Collider{"UCX_Crate_00", {{0, 0, 1}, {1, 0, 1}, {0, 1, 1}}, {{0, 1, 2}}}};
  layout.expectedQuads = 1;
  chunk.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  chunk.normals.assign(3, {0, 0, 1});
  chunk.uvs = {{0, 0}, {1, 0}, {0, 1}};
  chunk.faces = {{0, 1, 2, kNoVertex}};
  chunk.faceMaterials = {0};
  chunk.tangents.assign(3, {1, 0, 0});
  writeMesh("charts.glb", layout, chunk);
  answer("write-charts-glb",
         wordsIn("charts.glb", {"UCX_Crate_00", "pane", "BLEND", "TANGENT", "normalTexture"}));
  writeMesh("charts.obj", layout, chunk);
  answer("write-charts-obj", wordsIn("charts.obj", {"o Crate", "o UCX_Crate_00", "usemtl pane"}),
         wordsIn("charts.mtl", {"charts.atlas0.png", "charts.normals.png"}));

  MeshLayout listed{.hasCornerNormals = true, .hasCornerUvs = true};
  listed.hasNormals = true;
  listed.hasUvs = true;
  chunk.faceMaterials.clear();
  chunk.tangents.clear();
  chunk.cornerNormals.assign(3, {0, 1, 0});
  chunk.cornerUvs.assign(3, {0.25F, 0.5F});
  writeMesh("corners.obj", listed, chunk);
  const Mesh read = readMesh("corners.obj");
  answer("write-corners", read.normals[read.triangleNormals[0][1]],
         read.uvs[read.triangleUvs[0][1]]);
}

void answerFirstTask() {
  std::thread::id first;
  parallelFor(64, [&](std::size_t index) {
    if (index == 0) first = std::this_thread::get_id();
  });
  answer("first-task-on-caller", first == std::this_thread::get_id());
}

}  // namespace

void answerMeshAdditions(const std::filesystem::path& inputs) {
  answerNewMaterials(inputs / "1.1");
  answerPoints(inputs / "1.1");
  answerFills(inputs / "1.1");
  answerSharpMeshes(inputs / "1.1");
  answerLayouts();
  answerFirstTask();
}

}  // namespace release
