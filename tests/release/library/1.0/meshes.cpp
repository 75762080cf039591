#include <set>
#include <string>
#include <vector>

#include <voxpipe/geometry/mesh.hpp>
#include <voxpipe/geometry/mesh_sink.hpp>
#include <voxpipe/mesh_io/read_mesh.hpp>
#include <voxpipe/mesh_io/write_mesh.hpp>
#include <voxpipe/meshing/meshing.hpp>
#include <voxpipe/tree/accessor.hpp>
#include <voxpipe/voxel_io/tree_files.hpp>
#include <voxpipe/voxelize/voxelize.hpp>

#include "answers.hpp"

namespace release {
namespace {

void answerMaterial(std::string_view name, const Material& material) {
  const Texture& texture = material.texture;
  answer(name, material.name, material.color, texture.image != nullptr, texture.uAxis,
         texture.vAxis, texture.offset, texture.wrapU, texture.wrapV,
         material.opacity.image != nullptr, material.rule, material.alphaCutoff);
}

void answerMesh(std::string_view name, const Mesh& mesh) {
  answer(name, mesh.positions.size(), mesh.colors.size(), mesh.uvs.size(), mesh.normals.size(),
         mesh.materials.size(), mesh.triangles.size(), checksum(mesh.positions),
         checksum(mesh.triangles), mesh.materialOf(3), mesh.hasUvs(0), mesh.hasNormals(0));
}

void answerOwnMesh() {
  answer("enum-mesh", Wrap::kRepeat, Wrap::kClamp, Wrap::kMirror, ColorRule::kFirstFound,
         ColorRule::kProduct, kNoCorners, kMaxTriangles);
  Image picture(2, 1, {200, 40, 40});
  picture.at(1, 0) = {40, 40, 200};
  const Texture texture{std::make_shared<const Image>(picture),
                        {2, 0},
                        {0, 3},
                        {0.1, 0.2},
                        Wrap::kMirror,
                        Wrap::kClamp};
  const Material material{"paint", {250, 200, 150}, texture, Texture{}, ColorRule::kProduct, 0.25};
  answerMaterial("material-default", Material{});
  answerMaterial("material-positional", material);

  const std::vector<Corners> corners{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
  Mesh mesh{{{0, 0, 0}, {1, 0, 0}, {0, 2, 0}, {0, 0, 3}},
            {Color{255, 200, 200}, std::nullopt, Color{}, Color{200, 200, 255}},
            {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
            {{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
            {Material{}, material},
            corners,
            corners,
            corners,
            {1, 1, 1, 1}};
  answerMesh("mesh-positional", mesh);
  answer("voxelize-own", voxelize(mesh, {.resolution = 20}));
  flipTriangle(mesh, 0);
  turnZUpToYUp(mesh);
  answer("mesh-edits", mesh.triangles[0], mesh.triangleUvs[0], mesh.positions[3].y,
         throwsError([&] { validate(mesh); }), throwsError([] { validate(Mesh{}); }));
}

void answerReading(const std::filesystem::path& inputs) {
  answerMesh("read-obj", readMesh(inputs / "gem.obj"));
  answerMesh("read-stl", readMesh(inputs / "binary.stl"));
  answerMesh("read-ply", readMesh(*ByteSource::open(inputs / "text.ply"), inputs));
  answerMesh("read-gltf", readMesh(inputs / "opaque.gltf"));
  answerMaterial("read-material", readMesh(inputs / "gem.obj").materials.back());
  answerMaterial("read-mask", readMesh(inputs / "mask.gltf").materials.back());
  answerMaterial("read-no-colors",
                 readMesh(inputs / "gem.obj", {.colors = false}).materials.back());

  bool hasWarned = false;
  std::set<std::string> files;
  const MeshReadOptions options{
      true, false, inputs, [&](const std::string& /*message*/) { hasWarned = true; },
      [&](const std::filesystem::path& path) { files.insert(path.filename()); }};
  readMesh(inputs / "gem.obj", options);
  answer("read-options", MeshReadOptions{}.colors, MeshReadOptions{}.alpha, files, hasWarned);
  readMesh(inputs / "no-mtl.obj", options);
  answer("read-faults", hasWarned, throwsError([&] { readMesh(inputs / "bad-index.obj"); }));
}

void answerVoxelizing(const std::filesystem::path& inputs) {
  answer("enum-voxelize", Fill::kSolid, Fill::kSurface, Fill::kCenters, Filter::kNearest,
         Filter::kAverage, Normals::kSmooth, Normals::kFlat);
  const VoxelizeOptions usual;
  answer("voxelize-defaults", usual.grid.has_value(), usual.resolution, usual.channels.words(),
         usual.color, usual.interior, usual.filter, usual.alphaCutoff, usual.normals,
         usual.shard.index, usual.shard.count, usual.maxSurface);
  answer("voxelize-default-fill", usual.fill);
  const Mesh gem = readMesh(inputs / "gem.obj");
  answer("voxelize", voxelize(gem));
  bool hasProgress = false;
  const VoxelizeOptions all{Grid{0.1, {0.01, 0, 0}},
                            7,
                            Fill::kSolid,
                            {Channel::kColor, Channel::kNormal},
                            Color{1, 2, 3},
                            Color{4, 5, 6},
                            Filter::kAverage,
                            0.5,
                            Normals::kFlat,
                            Shard{1, 2},
                            1e6,
                            [&](double /*fraction*/) { hasProgress = true; }};
  const Tree shard = collect(voxelize(gem, all));
  answer("voxelize-positional", shard, all.resolution, all.filter, all.alphaCutoff, all.maxSurface,
         hasProgress);
  answer("voxelize-surface", voxelize(gem, {std::nullopt, 16, Fill::kSurface}));
  answer("voxelize-centers", voxelize(gem, {.resolution = 16, .fill = Fill::kCenters}));
  answer("voxelize-average", voxelize(gem, {.resolution = 8, .filter = Filter::kAverage}));
  answer("voxelize-open", voxelize(readMesh(inputs / "open.obj"), {.resolution = 16}));
  answer("voxelize-cutoff", voxelize(readMesh(inputs / "holes.obj", {.alpha = true}),
                                     {.resolution = 16, .alphaCutoff = 0.5}));
  answer("voxelize-errors", throwsError([] { voxelize(Mesh{}); }),
         throwsError([&] { drain(voxelize(gem, {.maxSurface = 10})); }));
}

class Tally : public MeshSink {
 public:
  void begin(const MeshLayout& layout) override {
    answer("sink-layout", layout.finestDetail, layout.hasColors, layout.hasNormals, layout.hasUvs,
           layout.atlases.size(), checksum(layout.atlases.at(0).pixels));
  }
  void add(std::span<const MeshChunk> chunks) override {
    for (const MeshChunk& chunk : chunks) mappedFaces_ += chunk.atlasUvs.size();
  }
  void end() override { answer("sink-faces", mappedFaces_); }

 private:
  std::size_t mappedFaces_ = 0;
};

void answerMeshing(const Tree& tree) {
  answer("enum-meshing", MeshStyle::kGreedy, MeshStyle::kFaces, MeshStyle::kCubes,
         MeshStyle::kOctreeFaces, MeshStyle::kOctreeCubes, MeshStyle::kHybrid, MeshColors::kNone,
         MeshColors::kVertex, MeshColors::kTexture, kMaxSmoothing, kMaxAtlasSide);
  const MeshOptions positional{
      MeshStyle::kHybrid, MeshColors::kNone, false, true, false, true, 2, 64};
  for (const MeshOptions& options : {MeshOptions{}, positional}) {
    answer(options.shade ? "meshing-positional" : "meshing-defaults", options.style, options.colors,
           options.attributes, options.shade, options.watertight, options.separateTouching,
           options.smoothing, options.atlasSide);
  }
  for (int style = 0; style < 6; ++style) {
    const MeshOptions options{static_cast<MeshStyle>(style)};
    MeshCollector collector;
    const std::uint64_t faces = meshTree(streamOf(tree), options, collector);
    answer("meshing-style-" + std::to_string(style), faces, countFaces(streamOf(tree), options),
           checksum(collector.mesh().positions), checksum(collector.mesh().triangles));
  }
  Tally tally;
  meshTree(streamOf(tree), {.colors = MeshColors::kTexture, .shade = true, .atlasSide = 32}, tally);

  Tree edited = tree;
  IncrementalMesher mesher;
  const std::vector<Coord> first = mesher.update(edited);
  Accessor(edited).set({200, 0, 0});
  const std::vector<Coord> second = mesher.update(edited);
  answer("incremental", first, second, mesher.meshes().size(),
         mesher.meshes().at({3, 0, 0}).faces.size(),
         throwsError([] { return IncrementalMesher({.watertight = true}); }));

  const CellsAround floor = (1U << 18) - 1;
  const OneRing ring = oneRing(floor);
  answer("one-ring", OneRing::kHidden, OneRing::kRegular, OneRing::kDegenerate, ring.kind,
         ring.neighbours, oneRing(0).kind, vertexNormal(OneRing{ring.kind, ring.neighbours}),
         vertexNormal(ring, [](Coord offset) { return Vec3(0, 0, 0.25 * offset.x); }));
}

void answerWriting(const Tree& tree) {
  const Face triangle{0, 1, 2, kNoVertex};
  std::vector<int> corners;
  forEachTriangle(Face{0, 1, 2, 3}, [&](int a, int b, int c) {
    corners.insert(corners.end(), {a, b, c});
  });
  const MeshLayout layout{0.5, true, true, true, {}};
  const MeshChunk chunk{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
                        {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}},
                        {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}},
                        {{0, 0}, {1, 0}, {0, 1}},
                        {triangle},
                        0,
                        {}};
  OutputFiles files;
  const auto writer =
      findMeshFormat("obj")->makeWriter(MeshOutput{files, "own.obj", ignoreWarning});
  writer->begin(layout);
  writer->add({&chunk, 1});
  writer->end();
  files.commit();
  answer("write-own", cornerCount(triangle), corners,
         checksum(ByteSource::open("own.obj")->readAll()), meshFormats().size() >= 4,
         findMeshFormat("nonsense") == nullptr);

  for (const std::string name : {"obj", "ply", "stl", "glb"}) {
    const MeshFormat& format = *findMeshFormat(name);
    const MeshOptions options{.colors =
                                  format.holdsAttributes ? MeshColors::kVertex : MeshColors::kNone};
    OutputFiles output;
    meshTree(streamOf(tree), options, *format.makeWriter({output, "mesh." + name}));
    output.commit();
    const Mesh mesh = readMesh("mesh." + name);
    answer("write-" + name, format.name, format.isBinary, format.holdsAttributes,
           format.holdsTextures, mesh.triangles.size(), checksum(mesh.positions));
  }
}

}  // namespace

void answerMeshes(const std::filesystem::path& inputs) {
  answerOwnMesh();
  answerReading(inputs);
  answerVoxelizing(inputs);
  const Tree tree = loadTree(inputs / "plain.svt");
  answerMeshing(tree);
  answerWriting(tree);
}

}  // namespace release
