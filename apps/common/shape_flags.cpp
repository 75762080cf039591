#include "common/shape_flags.hpp"

#include <algorithm>

#include "common/grid_flags.hpp"
#include "common/turn_flags.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::app {
namespace {

std::vector<std::string> shapeNames() {
  return {"sphere", "box", "cylinder", "torus", "image", "heightmap"};
}

}  // namespace

ShapeFlags::ShapeFlags(OptionSet& set) : set_(set) {
  set.choice("SHAPE", shapeNames(), "What to make.", kind_).isRequired = true;
  set.text("PICTURE", "PATH", "For image and heightmap: a PNG, JPEG, TGA, BMP or WebP file, or -.",
           picturePath_);
  addMeasures(set);
  set.parsed("--center", "X,Y,Z",
             "Where its middle is, or that of a height map's floor; by default 0,0,0.",
             options_.centre, vectorFrom);
  addRotateOption(set, turn_,
                  "Turn a solid counter-clockwise about an axis through its middle, by degrees; "
                  "may be repeated.");
  addLooks(set);
  addMaxSurfaceOption(set, options_.maxSurface);
}

void ShapeFlags::addMeasures(OptionSet& set) {
  set.parsed("--radius", "R", "Of a sphere or cylinder; of a torus, to the middle of its tube.",
             radius_, positiveFrom);
  set.parsed("--size", "X,Y,Z", "The sides of a box, or of a height map up to white.", size_,
             sidesFrom);
  set.parsed("--height", "H",
             "Of a cylinder; of white in a height map, by default a quarter of its longer side.",
             height_, positiveFrom);
  set.parsed("--tube", "T", "The radius of a torus's tube.", tube_, positiveFrom);
  set.choice("--axis", {"x", "y", "z"}, "Of a cylinder or torus; by default y.", axis_);
  set.integer("--depth", "Of an image, in cells; by default 1.", depth_, 1, kMaxSlabDepth);
}

void ShapeFlags::addLooks(OptionSet& set) {
  set.parsed("--color", "RRGGBB", "Its colour; by default white.", color_, colorFrom);
  set.text("--texture", "IMAGE", "Colours to stretch over a height map.", texturePath_);
  set.flag("--no-color", "Store no colours.", hasNoColor_);
  set.option("--with", "CHANNELS", "Also store any of normal,vertex,surface.",
             [this](const std::string& text) {
               options_.channels =
                   options_.channels |
                   channelsFrom(text, {Channel::kNormal, Channel::kVertex, Channel::kSurface});
             })
      .isRepeatable = true;
}

void ShapeFlags::checkUse(const std::string& option, std::initializer_list<Kind> takers,
                          std::initializer_list<Kind> needers) const {
  const bool isGiven = set_.find(option)->isGiven;
  const bool isWrong =
      isGiven ? std::ranges::count(takers, kind_) == 0 : std::ranges::count(needers, kind_) > 0;
  if (isWrong) {
    throw OptionError(
        fmt::format("{} {} {}", shapeNames()[kind_], isGiven ? "does not take" : "needs", option));
  }
}

void ShapeFlags::check() const {
  checkUse("PICTURE", {kImage, kHeightmap}, {kImage, kHeightmap});
  checkUse("--radius", {kSphere, kCylinder, kTorus}, {kSphere, kCylinder, kTorus});
  checkUse("--size", {kBox, kHeightmap}, {kBox});
  checkUse("--height", {kCylinder, kHeightmap}, {kCylinder});
  checkUse("--tube", {kTorus}, {kTorus});
  checkUse("--axis", {kCylinder, kTorus});
  checkUse("--depth", {kImage});
  requireAtMostOne({set_.find("--size"), set_.find("--height")});
  checkUse("--rotate", {kSphere, kBox, kCylinder, kTorus});
  checkUse("--texture", {kHeightmap});
  requireAtMostOne({set_.find("--color"), set_.find("--no-color"), set_.find("--texture")});
}

Shape ShapeFlags::solid() const {
  if (kind_ == kBox) return Cuboid{*size_};
  if (kind_ == kCylinder) return Cylinder{radius_, *height_, axis_};
  if (kind_ == kTorus) return Torus{radius_, tube_, axis_};
  return Sphere{radius_};
}

api::ShapeSource ShapeFlags::resolve(Program& program) const {
  ShapeOptions options = options_;
  options.axes = {turn_[0], turn_[1], turn_[2]};
  options.color = color_.value_or(Color{});
  if (hasNoColor_) options.channels.remove(Channel::kColor);
  if (kind_ != kImage && kind_ != kHeightmap) return {solid(), options};

  api::ImageFile picture = api::readImageFile(program.open(picturePath_));
  if (kind_ == kImage) {
    return {api::ShapeSource::Slab{std::move(picture), {depth_, color_}}, options};
  }
  api::TerrainOptions terrain{size_, height_};
  if (!texturePath_.empty()) terrain.texture = api::readImageFile(program.open(texturePath_));
  return {api::ShapeSource::HeightMap{std::move(picture), std::move(terrain)}, options};
}

ShapeArgument::ShapeArgument(const std::string& text)
    : text_(text), set_({"voxshape", {}, {}}), flags_(set_) {
  for (const char* name : {"-r,--resolution", "-s,--voxel-size", "--origin", "--like"}) {
    set_.option(name, "VALUE", "", [](const std::string& /*value*/) {
      throw OptionError("a shape is made on the job's grid, so give this outside the quotes");
    });
  }
  set_.parseWords(wordsFrom(text));
  flags_.check();
}

api::ShapeSource ShapeArgument::resolve(Program& program) const {
  api::ShapeSource shape = flags_.resolve(program);
  shape.name = "the shape " + excerpt(text_);
  return shape;
}

}  // namespace voxpipe::app
