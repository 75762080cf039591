#include "common/trees.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/voxel_io/common/formats.hpp"

namespace voxpipe::app {
namespace {

Stream readFrom(Program& program, std::unique_ptr<ByteSource> source, bool showsProgress,
                const TreeReadOptions& options) {
  const std::string name = source->name();
  if (showsProgress) source->reportTo(program.progress());
  Stream tree = readTree(std::move(source), options);
  program.info(fmt::format("reading {}: {}", name, describe(tree->info().grid)));
  return tree;
}

}  // namespace

Stream openTree(Program& program, const std::string& path, bool showsProgress) {
  return readFrom(program, program.open(path), showsProgress, {"", program.warner()});
}

TreeInput::TreeInput(Program& program) : program_(program) {
  program.text("TREE", "PATH",
               "A tree as svt, vox, gox, binvox, qb, txt, npy, schem, litematic or vdb; by "
               "default, or as -, standard input.",
               path_);
}

PaletteFlags::PaletteFlags(OptionSet& options)
    : palette_(options.text("--palette", "FILE",
                            "Give each voxel the nearest colour of this PNG, .gpl or .hex palette.",
                            palettePath_)),
      blocks_(options.text(
          "--blocks", "FILE",
          "For schem and litematic: the blocks to choose from, as lines of rrggbb NAME.",
          blocksPath_)),
      dither_(options.flag(
          "--dither",
          "Mix the colours that a palette, the blocks or vox lack, in a fixed pattern.")) {}

void PaletteFlags::check(const std::string& format, bool readsBlocks) const {
  const bool hasBlocks = format == "schem" || format == "litematic";
  requireFor(blocks_, hasBlocks || readsBlocks, "a schem or litematic file");
  requireFor(dither_, hasBlocks || format == "vox" || palette_.isGiven,
             "--palette, or a vox, schem or litematic output");
}

ColorChoices PaletteFlags::resolve(Program& program) const {
  ColorChoices choices;
  if (!palettePath_.empty()) choices.palette = readPalette(*program.open(palettePath_));
  if (!blocksPath_.empty()) choices.blocks = readBlockColors(*program.open(blocksPath_));
  choices.dither = dither_.isGiven;
  return choices;
}

TreeResult::TreeResult(Program& program, bool readsBlocks)
    : program_(program), readsBlocks_(readsBlocks), flags_(program) {}

void TreeResult::prepare(const std::string& path, const std::string& format) {
  format_ = format;
  if (format.empty()) requireKind(path, FileKind::kTree);
  if (path == "-" && (format == "slices" || format == "atlas")) {
    throw UsageError("--to " + format + " writes several files, so it needs -o");
  }
  if (const std::string extension = extensionOf(path);
      format == "atlas" && !extension.empty() && extension != "png" && extension != "json") {
    throw UsageError("an atlas is NAME.png and NAME.json, so it needs -o with one of those names");
  }
  if (path == "-") program_.expectOutput(format != "txt");
  mainFormat_ = format.empty() ? treeFormatOf(path) : format;
  flags_.check(mainFormat_, readsBlocks_);
  colors_ = flags_.resolve(program_);
}

Stream TreeResult::open(const std::string& path, bool showsProgress, TreeReadOptions options,
                        bool isCopy) const {
  std::unique_ptr<ByteSource> source = program_.open(path);
  options.warn = program_.warner();
  options.blocks = colors_.blocks;
  if (!options.materials && colors_.palette.empty() && colors_.blocks.empty() &&
      isKindOf(*source, mainFormat_)) {
    options.materials = true;
    // Their only warnings are of parts that an edit flattens in any case.
    if (!isCopy && (mainFormat_ == "vox" || mainFormat_ == "qb")) options.warn = ignoreWarning;
  }
  return readFrom(program_, std::move(source), showsProgress, options);
}

TreeOutput TreeResult::outputTo(const std::string& path) const {
  return colors_.appliedTo({program_.files(), path, format_, {}, program_.warner()});
}

bool TreeResult::write(Stream tree, const std::optional<Box>& box) {
  TreeOutput output = outputTo(program_.outputPath());
  output.box = box;
  bool hasVoxels = false;
  TreeInfo info = tree->info();
  writeTree(mapRegions(std::move(tree), std::move(info),
                       [&](const PlacedRegion& placed) {
                         hasVoxels = true;
                         return placed.region;
                       }),
            output);
  return hasVoxels;
}

GridOptions::GridOptions(OptionSet& options, const std::string& sizeHelp)
    : size_(options.option("-s,--voxel-size", "SIZE", sizeHelp,
                           [this](const std::string& text) { grid_.size = positiveFrom(text); })),
      origin_(options.option("--origin", "X,Y,Z", "Where cell 0,0,0 begins; by default at 0,0,0.",
                             [this](const std::string& text) { grid_.origin = vectorFrom(text); })),
      like_(options.text("--like", "TREE", "Use this tree's grid.", likePath_)) {}

Grid GridOptions::grid(Program& program) const {
  requireAtMostOne({&size_, &like_});
  requireAtMostOne({&origin_, &like_});
  if (!like_.isGiven) return grid_;
  // To its end: a damaged tree is not to be trusted, and a pipe's writer must not be cut off.
  const Stream tree = openTree(program, likePath_, false);
  drain(tree);
  return tree->info().grid;
}

const Option& addMaxSurfaceOption(OptionSet& options, double& limit) {
  return options.option(
      "--max-surface", "N",
      fmt::format("Refuse a job of more than about N surface voxels; by default {:g}.", limit),
      [&limit](const std::string& text) { limit = positiveFrom(text); });
}

}  // namespace voxpipe::app
