#include <algorithm>
#include <string>
#include <vector>

#include <voxpipe/ops/ops.hpp>
#include <voxpipe/render/render.hpp>
#include <voxpipe/voxel_io/tree_files.hpp>
#include <voxpipe/voxelize/shapes.hpp>

#include "answers.hpp"

namespace release {
namespace {

void answerShapes() {
  const ShapeOptions options{{0.1, 0.2, 0.3}, Grid{0.25}, {Channel::kColor, Channel::kVertex},
                             {10, 20, 30},    1e6,        ignoreProgress};
  answer("sphere", voxelize(Sphere{4.5}), voxelize(Sphere{2}, options));
  answer("cuboid", voxelize(Cuboid{{3, 4, 5}}));
  answer("cylinder", voxelize(Cylinder{3, 7}), voxelize(Cylinder{1, 3, 0}, options));
  answer("torus", voxelize(Torus{6, 2}), voxelize(Torus{2, 0.5, 2}, options));
  answer("slab", voxelize(Image(3, 2, {9, 8, 7}), 4), kMaxSlabDepth);
  answer("shape", Shape(Sphere{}).index(), Shape(Cuboid{}).index(), Shape(Cylinder{}).index(),
         Shape(Torus{}).index(), ShapeOptions{}.maxSurface,
         throwsError([] { drain(voxelize(Sphere{100}, {.maxSurface = 10})); }));
}

void answerEditing(const Tree& gem) {
  answer("enum-ops", SetOperation::kUnion, SetOperation::kIntersect, SetOperation::kSubtract,
         LodOptions::kAny, LodOptions::kMajority, LodOptions::kAll, Neighbours::kFaces,
         Neighbours::kAll, kMaxMorphSteps, kMaxExtrusion);
  const Tree moved = collect(translate(streamOf(gem), {3, -1, 2}));
  answer("translate", moved, throwsError([&] { drain(translate(streamOf(gem), {kCoordLimit})); }));
  answer("csg", csg(SetOperation::kUnion, gem, moved), csg(SetOperation::kSubtract, gem, moved),
         throwsError([&] { csg(SetOperation::kUnion, gem, Tree()); }));
  std::vector<Stream> operands;
  operands.push_back(streamOf(gem));
  operands.push_back(streamOf(moved));
  answer("csg-streams", csg(SetOperation::kIntersect, std::move(operands)));

  const Orientation turn = Orientation::rotation(1, 1).then(Orientation::mirror(1));
  answer("orientation", turn.from, turn.flips, turn(Vec3(1, 2, 3)), turn(Coord{1, 2, 3}),
         turn == Orientation{});
  answer("orient", orient(gem, turn), orient(gem, {{1, 2, 0}, {true, false, false}}));
  answer("resample", resample(gem, {0.1}), throwsError([&] { drain(resample(gem, {0.01}, 10)); }));
  answer("lod", lod(streamOf(gem)), lod(streamOf(gem), {LodOptions::kMajority, true}));
  answer("dilate", dilate(gem, 1), dilate(gem, 2, Neighbours::kAll, ignoreProgress));
  answer("erode", erode(gem, 2), erode(gem, 1, Neighbours::kAll, ignoreProgress));
  answer("hollow", hollow(gem, 1), hollow(gem, 1, Neighbours::kAll, ignoreProgress));
  answer("extrude", extrude(gem, 2, 5));
}

void answerRendering(const Tree& gem) {
  const RenderOptions usual;
  answer("render-defaults", usual.width, usual.height, usual.azimuth, usual.elevation,
         usual.background, usual.cut.has_value(), kMaxPictureSide);
  answer("render", checksum(render(gem, {.width = 32, .height = 32}).pixels));
  const Image image =
      render(gem, {40, 24, -20, 10, {0, 0, 0, 0}, RenderOptions::Cut{2, 1}, ignoreProgress});
  answer("render-positional", image.width, image.height, checksum(image.pixels));
}

void answerFiles(const std::filesystem::path& inputs, const Tree& gem) {
  for (const std::string name :
       {"svt", "txt", "vox", "gox", "binvox", "qb", "npy", "slices", "atlas"}) {
    answer("format-" + name, std::ranges::count(writableTreeFormats(), name));
  }
  for (const std::string name : {"svt", "txt", "vox", "gox", "binvox", "qb"}) {
    bool hasWarned = false;
    saveTree(gem, "tree." + name, [&](const std::string& /*message*/) { hasWarned = true; });
    answer("save-" + name, std::ranges::count(readableTreeFormats(), name), hasWarned,
           loadTree("tree." + name, ignoreWarning));
  }
  answer("format-of", treeFormatOf("a.VOX"), treeFormatOf("a.tmp"));
  answer("read-tree", readTree(ByteSource::open(inputs / "plain.vox")),
         readTree(ByteSource::fromMemory("1 2 3 ff0000\n"), {"txt", ignoreWarning}),
         throwsError([&] { loadTree(inputs / "tiles.png"); }));

  const std::vector<Color> palette = readPalette(*ByteSource::open(inputs / "palette.gpl"));
  OutputFiles files;
  writeTree(streamOf(gem), TreeOutput{files, "whole", "txt", palette, ignoreWarning});
  const auto writer = makeTreeWriter(gem.info(), {files, "parts.svt"});
  for (const auto& [key, region] : gem.regions()) writer->add({key, region});
  writer->finish();
  files.commit();
  saveTree(gem, "saved.svt");
  answer("write-tree", palette, checksum(ByteSource::open("whole")->readAll()),
         loadTree("parts.svt") == gem, loadTree("saved.svt") == gem);
}

}  // namespace

void answerOperations(const std::filesystem::path& inputs) {
  const Tree gem = loadTree(inputs / "gem.svt");
  answerShapes();
  answerEditing(gem);
  answerRendering(gem);
  answerFiles(inputs, gem);
}

}  // namespace release
