#include "common/source_flags.hpp"

namespace voxpipe::app {
namespace {

WorldBox boundsFrom(const std::string& text) {
  const auto parts = partsFrom(text, ',', 6, "X0,Y0,Z0,X1,Y1,Z1");
  WorldBox box{};
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = numberFrom(parts[axis]);
    box.high[axis] = numberFrom(parts[3 + axis]);
    if (box.low[axis] >= box.high[axis]) {
      throw OptionError("the low corner comes first, and must be below the other on each axis");
    }
  }
  return box;
}

}  // namespace

SourceFlags::SourceFlags(OptionSet& set, const std::string& byDefault)
    : grid_(set, "Fit a grid with N cells along the longest side; by default " + byDefault + '.',
            "Use cells of this size, so that meshes voxelized apart line up.") {
  set.parsed("--bounds", "X0,Y0,Z0,X1,Y1,Z1",
             "Fit the grid to this box in place of the mesh, and keep only what is in it. Dense "
             "formats cover all of it.",
             options_.voxelize.bounds, boundsFrom);
  addFillOptions(set);
  addColorOptions(set);
  set.option("--with", "CHANNELS",
             "Also store any of normal,uv,vertex,material,surface. The last keeps the exact shape, "
             "for csg and mesh --style sharp.",
             [this](const std::string& text) {
               options_.voxelize.channels =
                   options_.voxelize.channels |
                   channelsFrom(text, {Channel::kNormal, Channel::kUv, Channel::kVertex,
                                       Channel::kMaterial, Channel::kSurface});
             })
      .isRepeatable = true;
  normals_ =
      &set.choice("--normals", {"smooth", "flat"},
                  "Store normals: the file's or computed ones (the default), or each triangle's.",
                  options_.voxelize.normals);
  set.flag("--points", "Take the vertices for a cloud of points, whatever faces there are.",
           options_.isCloud);
  set.choice("--up", {"y", "z"}, "The mesh's up axis; z is turned to y.", up_);
  set.option("--asset-root", "DIR", "Open materials, textures and buffers only inside this folder.",
             [this](const std::string& text) { options_.assetRoot = text; });
  addMaxSurfaceOption(set, options_.voxelize.maxSurface);
}

void SourceFlags::addFillOptions(OptionSet& set) {
  set.choice("--fill", {"solid", "surface", "centers", "winding", "outer", "ground", "thin"},
             "The surface and what lies behind it (the default); the surface alone; the cells "
             "whose centre is inside; inside by the winding number, whatever the facing; all "
             "that outside air cannot reach; all below the surface; or the thinnest surface.",
             options_.voxelize.fill);
  close_ = &set.integer(
      "--close", "With --fill outer, let air through only gaps wider than N cells; by default 0.",
      options_.voxelize.close, 0, kMaxClose);
  set.choice("--facing", {"auto", "keep", "flip"},
             "Turn the faces that look the wrong way (the default), trust the file, or reverse "
             "them all.",
             options_.voxelize.facing);
}

void SourceFlags::addColorOptions(OptionSet& set) {
  texture_ = &set.text("--texture", "IMAGE", "Use this texture for every face.", texturePath_);
  color_ = &set.parsed("--color", "RRGGBB", "Use this colour for every face.",
                       options_.voxelize.color, colorFrom);
  noColor_ = &set.flag("--no-color", "Store no colours.");
  interior_ =
      &set.parsed("--interior", "RRGGBB", "The colour inside; by default the mean of the surface.",
                  options_.voxelize.interior, colorFrom);
  set.choice("--filter", {"nearest", "average"},
             "Take the nearest texel (the default), or the mean of all that the cell covers.",
             options_.voxelize.filter);
  set.parsed("--alpha-cutoff", "A",
             "Leave out the surface where its alpha is below A, from 0 to 1. By default the "
             "materials say; 0 keeps all.",
             options_.voxelize.alphaCutoff,
             [](std::string_view text) { return numberBetween(text, 0, 1); });
}

void SourceFlags::check(const Option* palette) const {
  grid_.check();
  requireFor(grid_.origin(), grid_.size().isGiven, "-s");
  requireAtMostOne({texture_, color_, noColor_});
  requireAtMostOne({interior_, noColor_});
  if (palette != nullptr) requireAtMostOne({palette, noColor_});
  api::validate(options_);
  // The library cannot tell --close 0 from no --close.
  requireFor(*close_, options_.voxelize.fill == Fill::kOuter, "--fill outer");
}

api::SourceOptions SourceFlags::resolve(Program& program) const {
  api::SourceOptions options = options_;
  if (noColor_->isGiven) options.voxelize.channels.remove(Channel::kColor);
  if (normals_->isGiven) options.voxelize.channels.add(Channel::kNormal);
  options.isZUp = up_ == api::Up::kZ;
  options.voxelize.resolution = grid_.resolution().value_or(api::kBlockResolution);
  options.voxelize.grid = grid_.grid(program);
  if (options.voxelize.bounds && options.voxelize.grid && grid_.size().isGiven &&
      !grid_.origin().isGiven) {
    options.voxelize.grid->origin = options.voxelize.bounds->low;
  }
  if (texture_->isGiven) options.texture = api::readImageFile(program.open(texturePath_));
  return options;
}

api::OperandOptions SourceFlags::resolve(Program& program, api::OperandOptions forResult) const {
  api::OperandOptions options = std::move(forResult);
  options.source = resolve(program);
  options.source.onDependency = [&program](const std::filesystem::path& file) {
    program.noteDependency(file);
  };
  options.resolution = grid_.resolution();
  options.up = up_;
  options.tree.materials |= options.source.voxelize.channels.has(Channel::kMaterial);
  return options;
}

}  // namespace voxpipe::app
