// What release 1.1.0 added for trees, their operations and their files.

#include <algorithm>
#include <compare>
#include <string>
#include <vector>

#include <voxpipe/ops/ops.hpp>
#include <voxpipe/tree/accessor.hpp>
#include <voxpipe/voxel_io/tree_files.hpp>
#include <voxpipe/voxelize/shapes.hpp>

#include "answers.hpp"

namespace release {
namespace {

void answerProperties(std::string_view name, const MaterialProperties& properties) {
  answer(name, properties.opacity, properties.emission, properties.metal, properties.roughness,
         properties.isValid());
}

void answerMaterialDetails() {
  const MaterialProperties glass{0.25F, {2, 0.5F, 0}, 0.75F, 0.5F};
  answerProperties("properties-default", {});
  answerProperties("properties-positional", glass);
  answer("properties-invalid", MaterialProperties{2}.isValid(),
         MaterialProperties{1, {-1, 0, 0}}.isValid(), MaterialProperties{.metal = -1}.isValid(),
         MaterialProperties{.roughness = 2}.isValid());
  answer("properties-order", glass < MaterialProperties{}, glass == MaterialProperties{});

  const MaterialDetails usual;
  const MaterialDetails details{glass, "lid", 57};
  answer("details", usual.part, usual.slot, details.part, details.slot, details.properties == glass,
         details == usual);
  const std::string palette("NOTE\4\0\0\0\0\0\0\0\0\0\0\0", 16);
  const TreeInfo info{Grid{}, {Channel::kMaterial}, {"", "glass"}, {usual, details}, palette};
  answer("info-details", TreeInfo{}.details.size(), TreeInfo{}.voxPalette,
         TreeInfo{}.detailsOf(0) == usual, info.detailsOf(1) == details, info.voxPalette.size());
  saveTree(Tree(info), "details.svt");
  answer("details-saved", loadTree("details.svt").info() == info);
  TreeInfo tooFew = info;
  tooFew.details.pop_back();
  answer("details-invalid", throwsError([&] { validate(tooFew); }));
}

Tree exactBox(const Vec3& centre) {
  return collect(
      voxelize(Cuboid{{6.4, 4.4, 2.4}}, {centre, Grid{}, {Channel::kColor, Channel::kSurface}}));
}

/// Whether the tree has the channel, and whether any region has a part of it.
std::array<bool, 2> surfaceOf(const Tree& tree) {
  const auto hasSurface = [](const auto& entry) { return entry.second->surface() != nullptr; };
  return {tree.info().channels.has(Channel::kSurface),
          std::ranges::any_of(tree.regions(), hasSurface)};
}

void answerSurfaces() {
  answer("surface-channel", Channel::kSurface, nameOf(Channel::kSurface), kChannels[5],
         ChannelSet{Channel::kSurface}.words());

  const Tree box = exactBox({10, 10, 10});
  const Tree nudged = exactBox({10.1, 10, 10});
  const RegionRef& region = box.regions().begin()->second;
  const SurfaceRef& surface = region->surface();
  answer("same-surface", isSameSurface(surface, exactBox({10, 10, 10}).regions().at({})->surface()),
         isSameSurface(surface, nudged.regions().at({})->surface()),
         isSameSurface(surface, nullptr), isSameSurface(nullptr, nullptr), box == nudged);

  RegionRef copy = region;
  const bool wasShared = copy.isShared();
  copy.edit().setSurface(nullptr);
  answer("set-surface", wasShared, copy.isShared(), copy->surface() == nullptr,
         region->surface() == nullptr, *copy == *region);

  Tree edited = box;
  Accessor(edited).set({30, 30, 30}, Value{});
  answer("surface-after-edit", isSameSurface(surface, edited.regions().at({})->surface()));
  saveTree(box, "surface.svt");
  answer("surface-saved", surfaceOf(box), loadTree("surface.svt") == box);

  const Tree other = exactBox({13, 11, 10});
  answer("csg-keeps-surface", surfaceOf(csg(SetOperation::kUnion, box, other)),
         surfaceOf(csg(SetOperation::kIntersect, box, other)),
         surfaceOf(csg(SetOperation::kSubtract, box, other)));
  const Tree moved = collect(translate(streamOf(box), {3, -70, 2}));
  answer("translate-keeps-surface", surfaceOf(moved),
         collect(translate(streamOf(moved), {-3, 70, -2})) == box);
  const Tree turned = orient(box, Orientation::rotation(1, 1));
  answer("orient-keeps-surface", surfaceOf(turned),
         orient(turned, Orientation::rotation(1, 3)) == box);
  answer("lod-drops-surface", surfaceOf(collect(lod(streamOf(box)))));
  answer("resample-drops-surface", surfaceOf(collect(resample(box, {0.5}))));
  answer("morphing-drops-surface", surfaceOf(dilate(box, 1)), surfaceOf(erode(box, 1)),
         surfaceOf(hollow(box, 1)), surfaceOf(extrude(box, 0, 2)));
}

void answerOptions() {
  ShapeOptions turned;
  answer("shape-axes-default", turned.axes);
  turned.axes = {Vec3(0, 1, 0), Vec3(0, 0, 1), Vec3(1, 0, 0)};
  answer("shape-axes",
         collect(voxelize(Cuboid{{8, 4, 2}}, turned)) == collect(voxelize(Cuboid{{2, 8, 4}})));

  const auto warnsOf = [](const Vec3& size) {
    bool hasWarned = false;
    drain(lod(voxelize(Cuboid{size}),
              {LodOptions::kAny, true, [&](const std::string& /*message*/) { hasWarned = true; }}));
    return hasWarned;
  };
  answer("lod-warn", warnsOf({16, 1, 16}), warnsOf({16, 16, 16}));
}

void answerNewFiles(const std::filesystem::path& inputs) {
  for (const std::string name : {"schem", "litematic", "vdb", "npy"}) {
    answer("format-1.1-" + name, std::ranges::count(writableTreeFormats(), name),
           std::ranges::count(readableTreeFormats(), name), treeFormatOf("a." + name));
  }
  answer("file-defaults", TreeReadOptions{}.materials, TreeReadOptions{}.blocks.size());
  const Tree parts =
      collect(readTree(ByteSource::open(inputs / "parts.vox"), {"", ignoreWarning, true}));
  answer("read-materials", parts.info().materials, parts.info().detailsOf(1).part,
         parts.info().detailsOf(1).slot, parts.info().voxPalette.empty());

  const std::vector<BlockColor> listed = readBlockColors(*ByteSource::open(inputs / "blocks.txt"));
  answer("block-colors", listed.size(), listed.at(0).color, listed.at(0).name, listed.at(1).name,
         throwsError([] { readBlockColors(*ByteSource::fromMemory("red stone\n")); }));

  const Tree grey = collect(voxelize(Cuboid{{8, 8, 8}}, {.color = {188, 188, 188}}));
  const std::vector<BlockColor> blocks{{{0, 0, 0}, "example:dark"}, {Color{}, "example:light"}};
  OutputFiles files;
  const TreeOutput usual{files, "unused"};
  answer("output-defaults", usual.box, usual.blocks.size(), usual.dither);
  const Box box{{0, 0, 0}, {3, 0, 3}};
  writeTree(streamOf(grey), {files, "mixed.schem", "schem", {}, ignoreWarning, box, blocks, true});
  files.add("note.txt", "");
  const std::vector<std::filesystem::path> started = files.paths();
  files.commit();
  answer("output-paths", started.size(), started.at(0).string(), started.at(1).string(),
         files.paths().size());
  const Tree mixed =
      collect(readTree(ByteSource::open("mixed.schem"), {"schem", ignoreWarning, true, blocks}));
  answer("write-blocks", mixed.info().materials, mixed);
}

}  // namespace

void answerTreeAdditions(const std::filesystem::path& inputs) {
  answerMaterialDetails();
  answerSurfaces();
  answerOptions();
  answerNewFiles(inputs / "1.1");
}

}  // namespace release
