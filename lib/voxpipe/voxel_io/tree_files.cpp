#include "voxpipe/voxel_io/tree_files.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/material_table.hpp"
#include "voxpipe/tree/select.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"
#include "voxpipe/voxel_io/common/recolor.hpp"
#include "voxpipe/voxel_io/svt/svt.hpp"

namespace voxpipe {
namespace {

template <Tree (*Read)(ByteSource&, const TreeReadOptions&)>
Stream readWhole(std::unique_ptr<ByteSource> source, const TreeReadOptions& options) {
  return streamOf(Read(*source, options));
}

template <void (*Write)(const Tree&, const TreeOutput&)>
std::unique_ptr<TreeWriter> writeWhole(const TreeInfo& info, const TreeOutput& output) {
  class Holder final : public TreeWriter {
   public:
    Holder(const TreeInfo& header, TreeOutput destination)
        : tree_(header), output_(std::move(destination)) {}
    void add(const PlacedRegion& placed) override { tree_.setRegion(placed.key, placed.region); }
    void finish() override { Write(tree_, output_); }

   private:
    Tree tree_;
    TreeOutput output_;
  };
  return std::make_unique<Holder>(info, output);
}

struct Format {
  std::string_view name;
  ChannelSet channels;
  bool (*recognises)(std::string_view start);
  Stream (*read)(std::unique_ptr<ByteSource> source, const TreeReadOptions& options);
  std::unique_ptr<TreeWriter> (*makeWriter)(const TreeInfo& info, const TreeOutput& output);
};

constexpr ChannelSet kColorOnly{Channel::kColor};
constexpr ChannelSet kEveryChannel{Channel::kColor,  Channel::kNormal,   Channel::kUv,
                                   Channel::kVertex, Channel::kMaterial, Channel::kSurface};

constexpr std::array kFormats{
    Format{"svt", kEveryChannel, looksLikeSvt,
           [](std::unique_ptr<ByteSource> source, const TreeReadOptions&) {
             return readSvt(std::move(source));
           },
           [](const TreeInfo& info, const TreeOutput& output) {
             return makeSvtWriter(info, output.files.create(output.path));
           }},
    Format{"vox", kColorOnly, [](std::string_view start) { return start.starts_with("VOX "); },
           readWhole<readVox>, writeWhole<writeVox>},
    Format{"gox", kColorOnly, [](std::string_view start) { return start.starts_with("GOX "); },
           readWhole<readGox>, writeWhole<writeGox>},
    Format{"binvox",
           {},
           [](std::string_view start) { return start.starts_with("#binvox"); },
           readWhole<readBinvox>,
           writeWhole<writeBinvox>},
    Format{"qb", kColorOnly, looksLikeQb, readWhole<readQb>, writeWhole<writeQb>},
    Format{"txt", kColorOnly, looksLikeTxt, readWhole<readTxt>, makeTxtWriter},
    Format{"npy", kColorOnly, [](std::string_view start) { return start.starts_with("\x93NUMPY"); },
           readWhole<readNpy>, writeWhole<writeNpy>},
    Format{"slices", kColorOnly, nullptr, nullptr, writeWhole<writeSlices>},
    Format{"atlas", kColorOnly, nullptr, nullptr, writeWhole<writeBlockAtlas>},
    Format{"schem", kColorOnly, looksLikeMinecraft, readWhole<readMinecraft>,
           writeWhole<writeSchem>},
    Format{"litematic", kColorOnly, nullptr, readWhole<readMinecraft>, writeWhole<writeLitematic>},
    Format{"vdb", kColorOnly,
           [](std::string_view start) { return start.starts_with(std::string_view(" BDV\0", 5)); },
           readWhole<readVdb>, writeWhole<writeVdb>},
};

const Format& formatNamed(std::string_view name) {
  const auto* found = std::ranges::find(kFormats, name, &Format::name);
  if (found == kFormats.end()) throw Error(fmt::format("unknown format {}", excerpt(name)));
  return *found;
}

const Format* findFormat(ByteSource& source) {
  const std::string_view start = source.peek(4096);
  // Those without a signature come last.
  for (const bool isGuess : {false, true}) {
    for (const Format& format : kFormats) {
      if (isGuess == (format.name == "qb" || format.name == "txt") &&
          format.recognises != nullptr && format.recognises(start)) {
        return &format;
      }
    }
  }
  return nullptr;
}

const Format& recognise(ByteSource& source) {
  if (const Format* format = findFormat(source)) return *format;
  const std::string_view kind = describeSignature(source.peek(4096));
  throw Error(fmt::format("{}: {}not a voxel file ({}); a mesh must go through voxelize first",
                          source.name(), kind.empty() ? "" : fmt::format("it is {}, ", kind),
                          joined(readableTreeFormats(), ", ")));
}

/// Changes each region on its way to another writer; null leaves it out.
class ChangingWriter final : public TreeWriter {
 public:
  using Change = std::function<RegionRef(const PlacedRegion&)>;

  ChangingWriter(std::unique_ptr<TreeWriter> inner, Change change)
      : inner_(std::move(inner)), change_(std::move(change)) {}

  void add(const PlacedRegion& placed) override {
    if (RegionRef changed = change_(placed)) inner_->add({placed.key, std::move(changed)});
  }
  void finish() override { inner_->finish(); }

 private:
  std::unique_ptr<TreeWriter> inner_;
  Change change_;
};

bool isMinecraft(std::string_view format) { return format == "schem" || format == "litematic"; }

/// Whether a format that has no room for materials by name still holds what is special to these.
bool holdsMaterials(std::string_view format, const TreeInfo& info) {
  if (format == "vox") return !info.details.empty() || info.materials.size() == 1;
  if (format == "qb") return (hasParts(info) && !hasProperties(info)) || info.materials.size() == 1;
  return isMinecraft(format) && hasBlockMaterials(info);
}

void warnOfLostChannels(const Format& format, const TreeInfo& info, const Warn& warn) {
  std::vector<std::string> lost;
  for (const Channel channel : kChannels) {
    // A format without colour speaks for itself, and only if there is more than white to lose.
    const bool isHeld = channel == Channel::kColor || format.channels.has(channel) ||
                        (channel == Channel::kMaterial && holdsMaterials(format.name, info));
    if (info.channels.has(channel) && !isHeld) lost.emplace_back(nameOf(channel));
  }
  if (lost.empty()) return;
  warn(fmt::format("{} cannot hold these channels, which are left out: {}", format.name,
                   joined(lost, ", ")));
}

std::unique_ptr<TreeWriter> makeWithPalette(const Format& format, TreeInfo info,
                                            TreeOutput output) {
  if (info.channels.has(Channel::kSurface) && !format.channels.has(Channel::kSurface)) {
    info.channels.remove(Channel::kSurface);
    return std::make_unique<ChangingWriter>(
        makeWithPalette(format, std::move(info), std::move(output)),
        [](const PlacedRegion& placed) { return withSurface(placed.region, nullptr); });
  }
  if (output.palette.empty()) return format.makeWriter(info, output);
  // .vox has room for 255 colours; MagicaVoxel's own palette images end with an unused one.
  if (format.name == "vox" && output.palette.size() == 256) output.palette.pop_back();
  info.channels.add(Channel::kColor);
  return std::make_unique<ChangingWriter>(
      format.makeWriter(info, output),
      [palette = Palette(output.palette), dither = output.dither](const PlacedRegion& placed) {
        return withPalette(*placed.region, palette, dither);
      });
}

}  // namespace

std::vector<std::string> writableTreeFormats() {
  std::vector<std::string> names;
  names.reserve(kFormats.size());
  for (const Format& format : kFormats) names.emplace_back(format.name);
  return names;
}

std::vector<std::string> readableTreeFormats() {
  std::vector<std::string> names = writableTreeFormats();
  std::erase_if(names, [](const std::string& name) { return formatNamed(name).read == nullptr; });
  return names;
}

std::string treeFormatOf(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  // An atlas is a .png and a .json, so no file would get that name.
  const bool isKnown = extension != "atlas" &&
                       std::ranges::find(kFormats, extension, &Format::name) != kFormats.end();
  return isKnown ? extension : "svt";
}

bool isKindOf(ByteSource& source, const std::string& format) {
  const Format* found = findFormat(source);
  return found != nullptr &&
         (found->name == format || (isMinecraft(found->name) && isMinecraft(format)));
}

Stream readTree(std::unique_ptr<ByteSource> source, const TreeReadOptions& options) {
  // Never an empty tree: it is all that a failed program sends down a pipe.
  if (source->peek(1).empty()) {
    throw Error(source->name() + (source->size()
                                      ? ": it is empty"
                                      : ": it is empty; did the program before this one fail?"));
  }
  const Format& format = options.format.empty() ? recognise(*source) : formatNamed(options.format);
  if (format.read == nullptr) throw Error(fmt::format("{} can only be written", format.name));
  return format.read(std::move(source), options);
}

std::unique_ptr<TreeWriter> makeTreeWriter(const TreeInfo& info, const TreeOutput& output) {
  TreeOutput settled = output;
  if (settled.format.empty()) settled.format = treeFormatOf(output.path);
  const Format& format = formatNamed(settled.format);
  warnOfLostChannels(format, info, output.warn);
  if (!output.box) return makeWithPalette(format, info, settled);

  const Box box = *output.box;
  if (box.empty()) throw Error("the box is empty");
  for (const Coord corner : {box.min, box.max}) requireInRange(corner.x, corner.y, corner.z);
  return std::make_unique<ChangingWriter>(
      makeWithPalette(format, info, settled),
      [box](const PlacedRegion& placed) { return clipped(placed, box); });
}

void writeTree(const Stream& tree, const TreeOutput& output) {
  const auto writer = makeTreeWriter(tree->info(), output);
  while (const std::optional<PlacedRegion> placed = tree->next()) writer->add(*placed);
  writer->finish();
}

Tree loadTree(const std::filesystem::path& path, const Warn& warn) {
  return collect(readTree(ByteSource::open(path), {"", warn}));
}

void saveTree(const Tree& tree, const std::filesystem::path& path, const Warn& warn) {
  OutputFiles files;
  writeTree(streamOf(tree), {.files = files, .path = path, .warn = warn});
  files.commit();
}

}  // namespace voxpipe
