#include "common/trees.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/pipeline/distance_files.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxdistance",
      "write the signed distance field of a voxel tree",
      "Distances are at the cells' centres, in world units, and negative inside. An .npy file, the "
      "default, holds floats by x, y and z over the tree's bounds; a .vdb file is a narrow-band "
      "level set. Nearly all are exact to a twentieth of a cell if the tree has the surface "
      "channel.",
      {"voxelize toadstool.obj -r 64 --with surface | voxdistance --pad 2 -o field.npy",
       "voxshape sphere --radius 12 --with surface | voxdistance --band 4 -o near.npy"},
  });
  TreeInput input(program);
  int pad = 0;
  std::optional<double> band;
  enum Format { kNpy, kVdb } format{};
  const Option& pads =
      program.option("--pad", "N", "For npy: also cover N cells around the bounds.",
                     [&](const std::string& text) { pad = integerFrom(text, 0, 1024); });
  program.option("--band", "N",
                 "Clamp the distances to N cells; by default 3 for vdb, and not at all for npy.",
                 [&](const std::string& text) {
                   band = positiveFrom(text);
                   if (*band > kMaxBand) {
                     throw UsageError(fmt::format("it must be at most {}", kMaxBand));
                   }
                 });
  const Option& to = program.choice("--to", {"npy", "vdb"},
                                    "The output's format, whatever its extension.", format);

  return program.run(argc, argv, [&] {
    const std::string& path = program.outputPath();
    if (!to.isGiven) {
      requireKind(path, FileKind::kField);
      format = extensionOf(path) == "vdb" ? kVdb : kNpy;
    }
    requireFor(pads, format == kNpy, "an npy file");
    program.expectOutput(true);
    const Tree tree = collect(input.open());
    const TreeOutput output{.files = program.files(), .path = path, .warn = program.warner()};
    if (tree.empty()) {
      throw Error(input.name() + ": the tree is empty, so nothing is at any distance");
    }
    if (format == kVdb) return writeNarrowBand(tree, band.value_or(3), output, program.progress());
    writeDenseDistances(tree, pad, band, output, program.progress());
  });
}
