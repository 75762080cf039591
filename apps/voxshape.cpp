#include <algorithm>

#include "common/trees.hpp"
#include "common/turn_flags.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/voxelize/shapes/terrain.hpp"

using namespace voxpipe;
using namespace voxpipe::app;

namespace {

enum Kind { kSphere, kBox, kCylinder, kTorus, kImage, kHeightmap };

std::vector<std::string> kindNames() {
  return {"sphere", "box", "cylinder", "torus", "image", "heightmap"};
}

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

Image pictureAt(Program& program, const std::string& path) {
  return decodeImage(program.open(path)->readAll(), nameOfInput(path));
}

Image silhouetteOf(Image image, Color color) {
  for (Color& pixel : image.pixels) pixel = pixel.a >= 128 ? color : Color{0, 0, 0, 0};
  return image;
}

/// The measures of whichever shape it is; zero where they are not given.
struct Measures {
  Vec3 sides{0};
  double radius = 0;
  double height = 0;
  double tube = 0;
  int axis = 1;
  int depth = 1;

  Shape solid(Kind kind) const {
    const std::array<Shape, 4> shapes{Sphere{radius}, Cuboid{sides}, Cylinder{radius, height, axis},
                                      Torus{radius, tube, axis}};
    return shapes.at(kind);
  }

  /// Without sides, it has a cell for each pixel.
  Terrain terrain(HeightImage image, double cellSize) const {
    const Vec2 floor = Vec2(image.width, image.height) * cellSize;
    const Vec3 natural(floor.x, height > 0 ? height : std::max(floor.x, floor.y) / 4, floor.y);
    return {std::move(image), sides.x > 0 ? sides : natural};
  }
};

/// The options that give the measures.
class MeasureFlags {
 public:
  MeasureFlags(Program& program, Measures& measures)
      : radius_(length(program, "--radius", "R",
                       "Of a sphere or cylinder; of a torus, to the middle of its tube.",
                       measures.radius)),
        size_(program.option(
            "--size", "X,Y,Z", "The sides of a box, or of a height map up to white.",
            [&measures](const std::string& text) { measures.sides = sidesFrom(text); })),
        height_(length(
            program, "--height", "H",
            "Of a cylinder; of white in a height map, by default a quarter of its longer side.",
            measures.height)),
        tube_(length(program, "--tube", "T", "The radius of a torus's tube.", measures.tube)),
        axis_(program.choice("--axis", {"x", "y", "z"}, "Of a cylinder or torus; by default y.",
                             measures.axis)),
        depth_(program.option("--depth", "N", "Of an image, in cells; by default 1.",
                              [&measures](const std::string& text) {
                                measures.depth = integerFrom(text, 1, kMaxSlabDepth);
                              })) {}

  void check(Kind kind) const {
    checkUse(radius_, kind, {kSphere, kCylinder, kTorus}, true);
    checkUse(size_, kind, {kBox, kHeightmap}, kind == kBox);
    checkUse(height_, kind, {kCylinder, kHeightmap}, kind == kCylinder);
    checkUse(tube_, kind, {kTorus}, true);
    checkUse(axis_, kind, {kCylinder, kTorus}, false);
    checkUse(depth_, kind, {kImage}, false);
    requireAtMostOne({&size_, &height_});
  }

 private:
  static const Option& length(Program& program, const char* name, const char* valueName,
                              const char* help, double& value) {
    return program.option(name, valueName, help,
                          [&value](const std::string& text) { value = positiveFrom(text); });
  }

  const Option& radius_;
  const Option& size_;
  const Option& height_;
  const Option& tube_;
  const Option& axis_;
  const Option& depth_;
};

}  // namespace

int main(int argc, char** argv) {
  Program program({
      "voxshape",
      "make a voxel tree of a simple solid, a picture or a height map",
      "Lengths are in world units. A cell is set when its centre is inside. A picture becomes a "
      "slab with a voxel for each pixel of at least half alpha. A height map becomes terrain, with "
      "a column for each pixel unless --size stretches it.",
      {"voxshape sphere --radius 1 -s 0.02 --color c04030 -o ball.svt",
       "voxshape cylinder --radius 0.4 --height 3 --axis x --like ball.svt -o rod.svt",
       "voxshape box --size 30,8,8 --rotate z30 --with surface -o bar.svt",
       "voxshape image toadstool.png --depth 4 -o slab.vox",
       "voxshape heightmap toadstool.png --height 20 --texture toadstool.png -o hills.vox"},
  });
  Kind kind{};
  ShapeOptions options;
  std::string picturePath;
  std::string texturePath;
  Measures measures;
  program.choice("SHAPE", kindNames(), "What to make.", kind).isRequired = true;
  const Option& picture = program.text(
      "PICTURE", "PATH", "For image and heightmap: a PNG, JPEG, TGA, BMP or WebP file, or -.",
      picturePath);
  const MeasureFlags measureFlags(program, measures);
  program.option("--center", "X,Y,Z",
                 "Where its middle is, or that of a height map's floor; by default 0,0,0.",
                 [&](const std::string& text) { options.centre = vectorFrom(text); });
  Matrix turn(1);
  const Option& rotate = addRotateOption(program, turn,
                                         "Turn a solid counter-clockwise about an axis through its "
                                         "middle, by degrees; may be repeated.");
  const GridOptions grid(program, "Use cells of this size; by default 1.");
  const Option& color =
      program.option("--color", "RRGGBB", "Its colour; by default white.",
                     [&](const std::string& text) { options.color = colorFrom(text); });
  const Option& texture =
      program.text("--texture", "IMAGE", "Colours to stretch over a height map.", texturePath);
  const Option& noColor = program.flag("--no-color", "Store no colours.");
  program
      .option("--with", "CHANNELS", "Also store any of normal,vertex,surface.",
              [&](const std::string& text) {
                options.channels =
                    options.channels |
                    channelsFrom(text, {Channel::kNormal, Channel::kVertex, Channel::kSurface});
              })
      .isRepeatable = true;
  addMaxSurfaceOption(program, options.maxSurface);
  TreeResult result(program);

  return program.run(argc, argv, [&] {
    checkUse(picture, kind, {kImage, kHeightmap}, true);
    measureFlags.check(kind);
    checkUse(rotate, kind, {kSphere, kBox, kCylinder, kTorus}, false);
    options.axes = {turn[0], turn[1], turn[2]};
    checkUse(texture, kind, {kHeightmap}, false);
    requireAtMostOne({&color, &noColor, &texture});
    requireAtMostOne({&result.palette(), &noColor});
    result.prepare(program.outputPath());
    if (noColor.isGiven) options.channels.remove(Channel::kColor);
    options.grid = grid.grid(program);
    options.progress = program.progress();

    Stream tree;
    if (kind == kImage) {
      Image image = pictureAt(program, picturePath);
      if (color.isGiven) image = silhouetteOf(std::move(image), options.color);
      tree = streamOf(voxelize(image, measures.depth, options));
    } else if (kind == kHeightmap) {
      Terrain terrain = measures.terrain(
          decodeHeights(program.open(picturePath)->readAll(), nameOfInput(picturePath)),
          options.grid.size);
      if (texture.isGiven) terrain.texture = pictureAt(program, texturePath);
      tree = voxelize(std::move(terrain), options);
    } else {
      tree = voxelize(measures.solid(kind), options);
    }
    if (!result.write(std::move(tree))) program.warn("the shape gives no voxels; try a smaller -s");
  });
}
