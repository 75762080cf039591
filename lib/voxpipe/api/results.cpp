#include "voxpipe/api/results.hpp"

#include "voxpipe/api/detail/distance_files.hpp"
#include "voxpipe/api/detail/tree_output.hpp"
#include "voxpipe/api/meshes.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/tree/select.hpp"

namespace voxpipe::api {

TreeOpenOptions openOptionsFor(const std::filesystem::path& output,
                               const TreeFileOptions& options) {
  TreeOpenOptions opening{.blocks = options.blocks};
  // New colours or blocks take the place of the input's own slots and blocks.
  if (options.palette.empty() && options.blocks.empty()) {
    opening.resultFormat = chooseFormat(ResultKind::kModel, output, options.format);
  }
  return opening;
}

void writeTree(Voxels tree, const Output& output, const TreeFileOptions& options,
               const Context& context) {
  chooseFormat(ResultKind::kTree, output.path, options.format);
  const Job job(context);
  job.writeTo(output, [&](OutputFiles& files) {
    const TreeOutput file = treeOutputFor(tree, files, output.path, options, job);
    voxpipe::writeTree(std::move(tree).stream(), file);
  });
}

void writeModel(Voxels tree, const Output& output, const TreeFileOptions& options,
                const Context& context) {
  const std::string format = chooseFormat(ResultKind::kModel, output.path, options.format);
  if (!isMeshFormat(format)) return writeTree(std::move(tree), output, options, context);
  // Warnings are about the result, and not about the operand that the tree is named after.
  const std::string name = output.path == "-" ? "the result" : output.path.string();
  tree = {std::move(tree).stream(), name};
  if (const std::optional<Box> box = options.box) {
    const TreeInfo info = tree.info();
    const auto clip = [cells = *box](const PlacedRegion& placed) { return clipped(placed, cells); };
    tree = {mapRegions(std::move(tree).stream(), info, clip), name};
  }
  writeMesh(applyPalette(std::move(tree), options.palette, options.dither, context), output,
            {.format = format, .fitsTree = true}, context);
}

void validate(const DistanceOptions& options, const std::filesystem::path& output) {
  if (options.band) requirePositive("--band", *options.band);
  if (!options.inWorld && options.band > kMaxBand) {
    throw OptionError(fmt::format("--band: it must be at most {}", kMaxBand));
  }
  const std::string format = chooseFormat(ResultKind::kDistances, output, options.format);
  requireFor("--pad", options.pad.has_value(), format == "npy", "an npy file");
  if (options.pad) requireBetween("--pad", *options.pad, 0, kMaxPad);
}

void writeDistances(Voxels tree, const Output& output, const DistanceOptions& options,
                    const Context& context) {
  // OpenVDB's own tools expect a band of this many cells.
  constexpr double kDefaultNarrowBand = 3;
  validate(options, output.path);
  const Job job(context);
  const std::string name = tree.name();
  const std::optional<Box> box = tree.box();
  const Tree whole = std::move(tree).collect();
  if (whole.empty()) throw Error(name + ": the tree is empty, so nothing is at any distance");
  std::optional<double> band = options.band;
  if (band && options.inWorld) *band /= whole.info().grid.size;
  if (band > kMaxBand) {
    throw Error(ErrorKind::kLimit,
                fmt::format("--band is over the limit of {} cells; use larger cells", kMaxBand));
  }
  job.writeTo(output, [&](OutputFiles& files) {
    const TreeOutput file{
        .files = files, .path = output.path, .warn = job.context().warn, .box = box};
    const Progress& progress = job.context().progress;
    if (chooseFormat(ResultKind::kDistances, output.path, options.format) == "vdb") {
      writeNarrowBand(whole, band.value_or(kDefaultNarrowBand), file, progress);
    } else {
      writeDenseDistances(whole, options.pad.value_or(0), band, file, progress);
    }
  });
}

Image makePicture(Voxels tree, const RenderOptions& options, const Context& context) {
  for (const int side : {options.width, options.height}) {
    requireBetween("--size", side, 1, kMaxPictureSide);
  }
  if (options.cut) requireBetween("--cut", options.cut->axis, 0, 2);
  const Job job(context);
  const std::string name = tree.name();
  const Tree whole = std::move(tree).collect();
  if (whole.empty()) job.warn(name + ": the tree is empty, and so is the picture");
  if (options.cut && options.cut->layer) {
    const Box bounds = boundsOf(whole);
    const auto& [axis, layer] = *options.cut;
    if (*layer < bounds.min[axis] || *layer > bounds.max[axis]) {
      job.warn("--cut-at is outside the model");
    }
  }
  RenderOptions rendering = options;
  rendering.progress = job.context().progress;
  return render(whole, rendering);
}

void writePicture(Voxels tree, const Output& output, const RenderOptions& options,
                  const Context& context) {
  chooseFormat(ResultKind::kPicture, output.path);
  const Job job(context);
  const std::string png = encodePng(makePicture(std::move(tree), options, context));
  job.writeTo(output, [&](OutputFiles& files) { files.add(output.path, png); });
}

}  // namespace voxpipe::api
