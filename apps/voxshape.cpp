#include <algorithm>

#include <fmt/core.h>

#include "common/trees.hpp"
#include "voxpipe/voxelize/shapes.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

enum Kind { kSphere, kBox, kCylinder, kTorus, kImage };

std::vector<std::string> kindNames() { return {"sphere", "box", "cylinder", "torus", "image"}; }

void checkUse(const Option& option, Kind kind, std::initializer_list<Kind> users, bool isNeeded) {
  const bool isUsed = std::ranges::find(users, kind) != users.end();
  if (isUsed ? isNeeded && !option.isGiven : option.isGiven) {
    throw UsageError(fmt::format("{} {} {}", kindNames()[kind], isUsed ? "needs" : "does not take",
                                 option.longName()));
  }
}

Vec3 sidesFrom(const std::string& text) {
  const auto parts = partsFrom(text, ',', 3, "X,Y,Z");
  return {positiveFrom(parts[0]), positiveFrom(parts[1]), positiveFrom(parts[2])};
}

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxshape",
      "make a voxel tree of a simple solid or a picture",
      "Lengths are in world units. A cell is set when its centre is inside. A picture becomes a "
      "slab with a voxel for each pixel of at least half alpha.",
      {"voxshape sphere --radius 1 -s 0.02 --color c04030 -o ball.svt",
       "voxshape cylinder --radius 0.4 --height 3 --axis x --like ball.svt -o rod.svt",
       "voxshape image toadstool.png --depth 4 -o slab.vox"},
  });
  Kind kind{};
  ShapeOptions options;
  std::string picturePath;
  Vec3 sides(0);
  double radius = 0;
  double height = 0;
  double tube = 0;
  int axis = 1;
  int depth = 1;
  const auto length = [&](const char* name, const char* valueName, const char* help,
                          double& value) -> Option& {
    return program.option(name, valueName, help,
                          [&value](const std::string& text) { value = positiveFrom(text); });
  };
  program.choice("SHAPE", kindNames(), "What to make.", kind).isRequired = true;
  const Option& picture = program.text(
      "PICTURE", "PATH", "For image: a PNG, JPEG, TGA or BMP file, or -.", picturePath);
  const Option& radiusOption = length(
      "--radius", "R", "Of a sphere or cylinder; of a torus, to the middle of its tube.", radius);
  const Option& size = program.option("--size", "X,Y,Z", "The sides of a box.",
                                      [&](const std::string& text) { sides = sidesFrom(text); });
  const Option& heightOption = length("--height", "H", "Of a cylinder.", height);
  const Option& tubeOption = length("--tube", "T", "The radius of a torus's tube.", tube);
  const Option& axisOption =
      program.choice("--axis", {"x", "y", "z"}, "Of a cylinder or torus; by default y.", axis);
  const Option& depthOption =
      program.option("--depth", "N", "Of an image, in cells; by default 1.",
                     [&](const std::string& text) { depth = integerFrom(text, 1, kMaxSlabDepth); });
  program.option("--center", "X,Y,Z", "Where its middle is; by default 0,0,0.",
                 [&](const std::string& text) { options.centre = vectorFrom(text); });
  const GridOptions grid(program, "Use cells of this size; by default 1.");
  const Option& color =
      program.option("--color", "RRGGBB", "Its colour; by default white.",
                     [&](const std::string& text) { options.color = colorFrom(text); });
  const Option& noColor = program.flag("--no-color", "Store no colours.");
  program
      .option("--with", "CHANNELS", "Also store any of normal,vertex.",
              [&](const std::string& text) {
                options.channels =
                    options.channels | channelsFrom(text, {Channel::kNormal, Channel::kVertex});
              })
      .isRepeatable = true;
  addMaxSurfaceOption(program, options.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    checkUse(picture, kind, {kImage}, true);
    checkUse(radiusOption, kind, {kSphere, kCylinder, kTorus}, true);
    checkUse(size, kind, {kBox}, true);
    checkUse(heightOption, kind, {kCylinder}, true);
    checkUse(tubeOption, kind, {kTorus}, true);
    checkUse(axisOption, kind, {kCylinder, kTorus}, false);
    checkUse(depthOption, kind, {kImage}, false);
    requireAtMostOne({&color, &noColor});
    requireAtMostOne({&result.palette(), &noColor});
    result.prepare(program.outputPath());
    if (noColor.isGiven) options.channels.remove(Channel::kColor);
    options.grid = grid.grid(program);
    options.progress = program.progress();

    Stream tree;
    if (kind == kImage) {
      Image image = decodeImage(program.open(picturePath)->readAll(), nameOfInput(picturePath));
      for (Color& pixel : image.pixels) {
        if (color.isGiven) pixel = pixel.a >= 128 ? options.color : Color{0, 0, 0, 0};
      }
      tree = streamOf(voxelize(image, depth, options));
    } else {
      const std::array<Shape, 4> shapes{Sphere{radius}, Cuboid{sides},
                                        Cylinder{radius, height, axis}, Torus{radius, tube, axis}};
      tree = voxelize(shapes[kind], options);
    }
    if (!result.write(std::move(tree))) program.warn("the shape gives no voxels; try a smaller -s");
  });
}
