#include "voxpipe/voxel_io/tree_files.hpp"

#include <algorithm>

#include "voxpipe/core/file_formats.hpp"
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

/// The code for a voxel format of core/file_formats.cpp.
struct TreeCodec {
  std::string_view name;
  /// Null if the format can only be written.
  Stream (*read)(std::unique_ptr<ByteSource> source, const TreeReadOptions& options);
  std::unique_ptr<TreeWriter> (*makeWriter)(const TreeInfo& info, const TreeOutput& output);
  /// If set, this takes the place of the format's signature.
  bool (*recognises)(std::string_view start) = nullptr;
  /// Whether `recognises` only guesses, and so is asked after all the others.
  bool isGuess = false;

  const FileFormat& format() const { return fileFormat(name); }
};

constexpr std::array kCodecs{
    TreeCodec{"svt",
              [](std::unique_ptr<ByteSource> source, const TreeReadOptions&) {
                return readSvt(std::move(source));
              },
              [](const TreeInfo& info, const TreeOutput& output) {
                return makeSvtWriter(info, output.files.create(output.path));
              },
              looksLikeSvt},
    TreeCodec{"vox", readWhole<readVox>, writeWhole<writeVox>},
    TreeCodec{"gox", readWhole<readGox>, writeWhole<writeGox>},
    TreeCodec{"binvox", readWhole<readBinvox>, writeWhole<writeBinvox>},
    TreeCodec{"qb", readWhole<readQb>, writeWhole<writeQb>, looksLikeQb, true},
    TreeCodec{"txt", readWhole<readTxt>, makeTxtWriter, looksLikeTxt, true},
    TreeCodec{"npy", readWhole<readNpy>, writeWhole<writeNpy>},
    TreeCodec{"slices", nullptr, writeWhole<writeSlices>},
    TreeCodec{"atlas", nullptr, writeWhole<writeBlockAtlas>},
    TreeCodec{"schem", readWhole<readMinecraft>, writeWhole<writeSchem>, looksLikeMinecraft},
    TreeCodec{"litematic", readWhole<readMinecraft>, writeWhole<writeLitematic>},
    TreeCodec{"vdb", readWhole<readVdb>, writeWhole<writeVdb>},
};

const TreeCodec& codecNamed(std::string_view name) {
  const auto* found = std::ranges::find(kCodecs, name, &TreeCodec::name);
  if (found == kCodecs.end()) {
    throw Error(ErrorKind::kInvalidOption, fmt::format("unknown format {}", excerpt(name)));
  }
  return *found;
}

const TreeCodec& recognise(ByteSource& source) {
  if (const std::string_view name = treeFormatIn(source); !name.empty()) return codecNamed(name);
  const std::string_view kind = describeSignature(source.peek(4096));
  throw Error(ErrorKind::kUnsupported,
              fmt::format("{}: {}not a voxel file ({})", source.name(),
                          kind.empty() ? "" : fmt::format("it is {}, ", kind),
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

/// Whether a format that has no room for materials by name still holds what is special to these.
bool holdsMaterials(const FileFormat& format, const TreeInfo& info) {
  if (format.has(FileFormat::kBlocks)) return hasBlockMaterials(info);
  if (!format.has(FileFormat::kNamedParts)) return false;
  if (info.materials.size() == 1) return true;
  return format.has(FileFormat::kMaterialProperties) ? !info.details.empty()
                                                     : hasParts(info) && !hasProperties(info);
}

void warnOfLostChannels(const FileFormat& format, const TreeInfo& info, const Warn& warn) {
  if (format.has(FileFormat::kAllChannels)) return;
  std::vector<std::string> lost;
  for (const Channel channel : kChannels) {
    // The writer of a format without colour warns itself, and only if more than white is lost.
    const bool isHeld = channel == Channel::kColor ||
                        (channel == Channel::kMaterial && holdsMaterials(format, info));
    if (info.channels.has(channel) && !isHeld) lost.emplace_back(nameOf(channel));
  }
  if (lost.empty()) return;
  warn(fmt::format("{} cannot hold these channels, which are left out: {}", format.name(),
                   joined(lost, ", ")));
}

std::unique_ptr<TreeWriter> makeWithPalette(const TreeCodec& codec, TreeInfo info,
                                            TreeOutput output) {
  if (info.channels.has(Channel::kSurface) && !codec.format().has(FileFormat::kAllChannels)) {
    info.channels.remove(Channel::kSurface);
    return std::make_unique<ChangingWriter>(
        makeWithPalette(codec, std::move(info), std::move(output)),
        [](const PlacedRegion& placed) { return withSurface(placed.region, nullptr); });
  }
  if (output.palette.empty()) return codec.makeWriter(info, output);
  // .vox has room for 255 colours; MagicaVoxel's own palette images end with an unused one.
  if (codec.name == "vox" && output.palette.size() == 256) output.palette.pop_back();
  info.channels.add(Channel::kColor);
  return std::make_unique<ChangingWriter>(
      codec.makeWriter(info, output),
      [palette = Palette(output.palette), dither = output.dither](const PlacedRegion& placed) {
        return withPalette(*placed.region, palette, dither);
      });
}

}  // namespace

std::vector<std::string> writableTreeFormats() { return formatNames(FileFormat::kTreeOutput); }

std::vector<std::string> readableTreeFormats() { return formatNames(FileFormat::kTreeInput); }

std::string treeFormatOf(const std::filesystem::path& path) {
  const std::string extension = extensionOf(path);
  const FileFormat& format = fileFormat(extension);
  return format.has(FileFormat::kTreeOutput) && !format.has(FileFormat::kOnlyByName) ? extension
                                                                                     : "svt";
}

std::string_view treeFormatIn(ByteSource& source) {
  const std::string_view start = source.peek(4096);
  for (const bool isGuess : {false, true}) {
    for (const TreeCodec& codec : kCodecs) {
      if (codec.isGuess != isGuess) continue;
      if (codec.recognises != nullptr ? codec.recognises(start) : codec.format().matches(start)) {
        return codec.name;
      }
    }
  }
  return {};
}

Stream readTree(std::unique_ptr<ByteSource> source, const TreeReadOptions& options) {
  // Never an empty tree: it is all that a failed program sends down a pipe.
  if (source->peek(1).empty()) {
    throw Error(source->name() + (source->size()
                                      ? ": it is empty"
                                      : ": it is empty; did the program before this one fail?"));
  }
  const TreeCodec& codec = options.format.empty() ? recognise(*source) : codecNamed(options.format);
  if (codec.read == nullptr) {
    throw Error(ErrorKind::kInvalidOption, fmt::format("{} can only be written", codec.name));
  }
  return codec.read(std::move(source), options);
}

std::unique_ptr<TreeWriter> makeTreeWriter(const TreeInfo& info, const TreeOutput& output) {
  TreeOutput settled = output;
  if (settled.format.empty()) settled.format = treeFormatOf(output.path);
  const TreeCodec& codec = codecNamed(settled.format);
  warnOfLostChannels(codec.format(), info, output.warn);
  if (!output.box) return makeWithPalette(codec, info, settled);

  const Box box = *output.box;
  if (box.empty()) throw Error(ErrorKind::kInvalidOption, "the box is empty");
  for (const Coord corner : {box.min, box.max}) requireInRange(corner.x, corner.y, corner.z);
  return std::make_unique<ChangingWriter>(
      makeWithPalette(codec, info, settled),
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
