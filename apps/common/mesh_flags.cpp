#include "common/mesh_flags.hpp"

namespace voxpipe::app {

MeshFlags::MeshFlags(OptionSet& set) {
  set.choice("--style",
             {"greedy", "faces", "cubes", "octree-faces", "octree-cubes", "hybrid", "sharp"},
             "Merged faces (the default), a quad for each visible face, six for each voxel, "
             "the same two for octree leaves, triangles between the voxels' vertices, or the "
             "surface channel with its edges.",
             options_.style);
  colors_ = &set.choice(
      "--colors", {"none", "vertex", "texture"},
      "By default a texture for block styles in GLB and OBJ files, else vertex colours.",
      options_.colors);
  watertight_ = &set.flag("--watertight", "Make a closed 2-manifold without T-junctions.");
  smooth_ =
      &set.option("--smooth", "N", "Relax a hybrid mesh N times, if the tree has no vertices.",
                  [this](const std::string& text) {
                    options_.smoothing = integerFrom(text, 0, kMaxSmoothing);
                  });
  shade_ = &set.flag("--shade", "Bake a brightness for each direction into the colours.");
}

MeshChoices MeshFlags::resolve(const MeshFormat& format, bool canHoldTexture) const {
  const bool isHybrid = options_.style == MeshStyle::kHybrid;
  requireFor(*smooth_, isHybrid, "--style hybrid");
  requireFor(*watertight_,
             options_.style != MeshStyle::kCubes && options_.style != MeshStyle::kOctreeCubes,
             "a style without inner faces");
  requireFor(*colors_, format.holdsAttributes || options_.colors == MeshColors::kNone,
             "a format with colours");
  requireFor(*shade_, format.holdsAttributes && options_.colors != MeshColors::kNone, "colours");
  if (options_.colors == MeshColors::kTexture &&
      (isHybrid || options_.style == MeshStyle::kSharp || !canHoldTexture)) {
    throw OptionConflict("--colors texture needs a block style, and GLB or an OBJ file named by -o",
                         {colors_->longName()});
  }
  MeshChoices choices{options_, colors_->isGiven};
  choices.options.watertight = watertight_->isGiven;
  choices.options.shade = shade_->isGiven;
  return choices;
}

}  // namespace voxpipe::app
