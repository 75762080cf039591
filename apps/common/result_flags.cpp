#include "common/result_flags.hpp"

#include "voxpipe/core/file_formats.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {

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

ModelResult::ModelResult(Program& program, bool readsBlocks)
    : program_(program), readsBlocks_(readsBlocks), flags_(program) {
  addOutputUpOption(program, outputUp_);
}

api::OperandOptions ModelResult::resolve(const std::string& path, const std::string& format) {
  flags_.check(api::chooseFormat(api::ResultKind::kModel, path, format), readsBlocks_);
  options_ = flags_.resolve(program_);
  options_.format = format;
  return {.needs = api::needsOf(api::ResultKind::kModel, path, format),
          .tree = api::openOptionsFor(path, options_),
          .outputUp = outputUp_};
}

api::OperandOptions ModelResult::prepare(const std::string& format) {
  program_.expectOutput(api::ResultKind::kModel, format);
  return resolve(program_.outputPath(), format);
}

api::OperandOptions ModelResult::prepareFor(const std::string& pattern) {
  if (!program_.hasOutputOption()) return resolve(pattern, {});
  const api::Needs ofPattern = api::needsOf(api::ResultKind::kModel, pattern);
  api::OperandOptions options = prepare();
  options.needs.channels = options.needs.channels | ofPattern.channels;
  // What only one of two formats can hold is not worth reading.
  if (api::chooseFormat(api::ResultKind::kModel, pattern) !=
      api::chooseFormat(api::ResultKind::kModel, program_.outputPath())) {
    options.tree = {};
  }
  return options;
}

void addOutputUpOption(OptionSet& options, api::Up& up) {
  options.choice("--output-up", {"y", "z"}, "The result's up axis; z turns it for a slicer or CAD.",
                 up);
}

}  // namespace voxpipe::app
