#include "common/tree_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxrender",
      "draw a voxel tree to a PNG",
      "Frames and lights the model by itself, with its stored normals if it has any. It needs no "
      "display or GPU.",
      {"voxelize toadstool.obj | voxrender -o picture.png",
       "voxelize toadstool.obj | voxrender --cut z --view 20,10 --size 640x480 -o inside.png"},
  });
  const TreeInput input(program);
  RenderOptions options;
  RenderOptions::Cut cut{};
  program.option("--size", "WxH", "In pixels; by default 1024x1024.", [&](const std::string& text) {
    const auto parts = partsFrom(text, 'x', 2, "WxH");
    options.width = integerFrom(parts[0], 1, kMaxPictureSide);
    options.height = integerFrom(parts[1], 1, kMaxPictureSide);
  });
  program.option("--view", "AZIMUTH,ELEVATION",
                 "In degrees from +z toward +x, and upward; by default 35,25.",
                 [&](const std::string& text) {
                   const auto parts = partsFrom(text, ',', 2, "AZIMUTH,ELEVATION");
                   options.azimuth = numberFrom(parts[0]);
                   options.elevation = numberFrom(parts[1]);
                 });
  const Option& cuts =
      program.choice("--cut", {"x", "y", "z"},
                     "Cut the model open across this axis, taking away the near half.", cut.axis);
  const Option& cutAt = program.option(
      "--cut-at", "CELL", "The layer of cells that the cut lays bare; by default the middle one.",
      [&](const std::string& text) {
        cut.layer = integerFrom(text, -kCoordLimit, kCoordLimit - 1);
      });
  program.option("--background", "RRGGBB|none",
                 "The colour behind the model, or none for transparent.",
                 [&](const std::string& text) {
                   options.background = text == "none" ? Color{0, 0, 0, 0} : colorFrom(text);
                 });

  return program.run(argc, argv, [&] {
    requireFor(cutAt, cuts.isGiven, "--cut");
    program.expectOutput(api::ResultKind::kPicture);
    if (cuts.isGiven) options.cut = cut;
    api::writePicture(input.open(), program.output(), options, program.context());
  });
}
