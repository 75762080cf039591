#include "common/operand_flags.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

int main(int argc, char** argv) {
  Program program({
      "voxrender",
      "Frames and lights the model by itself, and needs no display or GPU. An STL or 3MF file is "
      "shown with z up, as in a slicer.",
      {"voxrender toadstool.obj --size 512x512 -o picture.png",
       "voxelize toadstool.obj | voxrender --cut z --view 20,10 --size 640x480 -o inside.png"},
  });
  api::PictureRequest request;
  RenderOptions& options = request.render;
  RenderOptions::Cut cut{};
  program.choice("--style", {"blocks", "smooth"},
                 "By default a tree is drawn as blocks, and a mesh smooth.", request.isSmooth);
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
  const Option& cutAt = program.parsed("--cut-at", "PLACE",
                                       "The layer of cells that the cut lays bare, or for a mesh a "
                                       "coordinate; by default the middle.",
                                       request.cutAt, numberFrom);
  program.flag("--world", "Take --cut-at as a coordinate for a tree too.", request.inWorld);
  program.option("--background", "RRGGBB|none",
                 "The colour behind the model, or none for transparent.",
                 [&](const std::string& text) {
                   options.background = text == "none" ? Color{0, 0, 0, 0} : colorFrom(text);
                 });
  ModelInput input(program);

  return program.run(argc, argv, [&] {
    requireFor(cutAt, cuts.isGiven, "--cut");
    program.expectOutput(api::ResultKind::kPicture);
    if (cuts.isGiven) options.cut = cut;
    api::Operand model =
        input.open({.needs = api::needsOf(api::ResultKind::kPicture, program.outputPath())});
    api::writePicture(std::move(model), input.options(), program.output(), request,
                      program.context());
  });
}
