#include "common/tree_flags.hpp"

#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {

TreeInput::TreeInput(Program& program) : program_(program) {
  program.text("TREE", "PATH",
               "A tree as " + treeInputFormats() + "; by default, or as -, standard input.", path_);
}

PaletteFlags::PaletteFlags(OptionSet& options)
    : palette_(options.text("--palette", "FILE",
                            "Give each voxel the nearest colour of this PNG, .gpl or .hex palette.",
                            palettePath_)),
      blocks_(options.text("--blocks", "FILE",
                           "For " + joined(formatNames(FileFormat::kBlocks), " and ") +
                               ": the blocks to choose from, as lines of rrggbb NAME.",
                           blocksPath_)),
      dither_(options.flag(
          "--dither",
          "Mix the colours that a palette, the blocks or vox lack, in a fixed pattern.")) {}

void PaletteFlags::check(const std::string& format, bool readsBlocks) const {
  constexpr unsigned kFewColors = FileFormat::kPalette | FileFormat::kBlocks;
  const FileFormat& output = fileFormat(format);
  requireFor(blocks_, output.has(FileFormat::kBlocks) || readsBlocks,
             "a " + alternatives(formatNames(FileFormat::kBlocks)) + " file");
  requireFor(dither_, output.has(kFewColors) || palette_.isGiven,
             "--palette, or a " + alternatives(formatNames(kFewColors)) + " output");
}

api::TreeFileOptions PaletteFlags::resolve(Program& program) const {
  api::TreeFileOptions options;
  if (!palettePath_.empty()) options.palette = readPalette(*program.open(palettePath_).source);
  if (!blocksPath_.empty()) options.blocks = readBlockColors(*program.open(blocksPath_).source);
  options.dither = dither_.isGiven;
  return options;
}

TreeResult::TreeResult(Program& program, bool readsBlocks)
    : program_(program), readsBlocks_(readsBlocks), flags_(program) {}

void TreeResult::resolve(const std::string& path, const std::string& format) {
  flags_.check(api::chooseFormat(api::ResultKind::kTree, path, format), readsBlocks_);
  options_ = flags_.resolve(program_);
  options_.format = format;
  opening_ = api::openOptionsFor(path, options_);
}

void TreeResult::prepare(const std::string& format) {
  program_.expectOutput(api::ResultKind::kTree, format);
  resolve(program_.outputPath(), format);
}

void TreeResult::prepareFor(const std::string& pattern) {
  if (!program_.hasOutputOption()) return resolve(pattern, {});
  const std::string format = api::chooseFormat(api::ResultKind::kTree, pattern);
  prepare();
  // What only one of two formats can hold is not worth reading.
  if (format != treeFormatOf(program_.outputPath())) opening_ = {};
}

GridFlags::GridFlags(OptionSet& options, const std::string& sizeHelp)
    : size_(options.parsed("-s,--voxel-size", "SIZE", sizeHelp, grid_.size, positiveFrom)),
      origin_(options.parsed("--origin", "X,Y,Z", "Where cell 0,0,0 begins; by default at 0,0,0.",
                             grid_.origin, vectorFrom)),
      like_(options.text("--like", "TREE", "Use this tree's grid.", likePath_)) {}

Grid GridFlags::grid(Program& program) const {
  requireAtMostOne({&size_, &like_});
  requireAtMostOne({&origin_, &like_});
  return like_.isGiven ? api::readGrid(program.open(likePath_), program.context()) : grid_;
}

const Option& addMaxSurfaceOption(OptionSet& options, double& limit) {
  return options.parsed(
      "--max-surface", "N",
      fmt::format("Refuse a job of more than about N surface voxels; by default {:g}.", limit),
      limit, positiveFrom);
}

}  // namespace voxpipe::app
