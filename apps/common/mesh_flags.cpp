#include "common/mesh_flags.hpp"

namespace voxpipe::app {

MeshFlags::MeshFlags(OptionSet& set) {
  set.choice(
      "--style", {"greedy", "faces", "cubes", "octree-faces", "octree-cubes", "hybrid", "sharp"},
      "Blocks, as merged faces (the default), a quad for each visible face, six for each voxel, or "
      "those two for the largest solid cubes; hybrid is smooth, for a tree made --with vertex; "
      "sharp is smooth with hard edges, for one made --with surface.",
      options_.style);
  colors_ = &set.choice("--colors", {"none", "vertex", "texture"},
                        "By default a texture for blocks and simplified meshes in GLB and OBJ "
                        "files, else vertex colours.",
                        options_.colors);
  watertight_ = &set.flag("--watertight", "Make a closed 2-manifold without T-junctions.");
  smooth_ =
      &set.option("--smooth", "N", "Relax a hybrid mesh N times, if the tree has no vertices.",
                  [this](const std::string& text) {
                    options_.smoothing = integerFrom(text, 0, kMaxSmoothing);
                  });
  shade_ = &set.flag("--shade", "Bake a brightness for each direction into the colours.");
  addRefitOptions(set);
  materials_ =
      &set.flag("--materials",
                "Give each of the tree's materials its name and its own faces, in OBJ and GLB.");
  set.option("--scale", "F", "Multiply the mesh's coordinates by F.",
             [this](const std::string& text) { scale_ = positiveFrom(text); });
  colliders_.emplace(set, "Add at most N convex hulls as further objects, as voxhull makes them.");
}

void MeshFlags::addRefitOptions(OptionSet& set) {
  triangles_ = &set.option(
      "--triangles", "N",
      "Simplify a sharp or hybrid mesh to at most N triangles, unless its parts and tunnels need "
      "more.",
      [this](const std::string& text) { refit_.triangles = integerFrom(text, 4, 1 << 30); });
  error_ =
      &set.option("--error", "CELLS", "Simplify it as far as it stays within about this distance.",
                  [this](const std::string& text) { refit_.error = positiveFrom(text); });
  crease_ = &set.option("--crease", "DEGREES",
                        "Give it smooth normals, but for edges that fold by more than this.",
                        [this](const std::string& text) {
                          refit_.crease = numberFrom(text);
                          if (*refit_.crease < 0 || *refit_.crease > 180) {
                            throw UsageError("it must be from 0 to 180");
                          }
                        });
  textureSize_ = &set.option(
      "--texture-size", "N", "The side of its texture; for blocks, the largest side of an atlas.",
      [this](const std::string& text) {
        refit_.textureSize = integerFrom(text, kLeastTextureSize, kMaxAtlasSide);
      });
  normalMap_ =
      &set.flag("--normal-map", "Bake the detail that simplifying loses into a second texture.");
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
  if (options_.colors == MeshColors::kTexture && !canHoldTexture) {
    throw OptionConflict("--colors texture needs GLB, or an OBJ file named by -o",
                         {colors_->longName()});
  }
  for (const Option* option : {triangles_, error_, crease_, normalMap_}) {
    requireFor(*option, isHybrid || options_.style == MeshStyle::kSharp, "--style sharp or hybrid");
  }
  requireAtMostOne({triangles_, error_});
  requireFor(*crease_, format.holdsAttributes, "a format with normals");
  for (const Option* option : {textureSize_, normalMap_}) {
    requireFor(*option,
               canHoldTexture && (!colors_->isGiven || options_.colors == MeshColors::kTexture),
               "a texture, in GLB or an OBJ file named by -o");
  }
  for (const Option* option : {materials_, &colliders_->count()}) {
    requireFor(*option, format.holdsTextures, "OBJ or GLB");
  }

  MeshChoices choices{options_, colors_->isGiven, refit_, {}, scale_};
  const ColliderOptions colliders = colliders_->resolve(colliders_->count().isGiven);
  if (colliders_->count().isGiven) choices.colliders = colliders;
  choices.refit.hasNormalMap = normalMap_->isGiven;
  choices.options.atlasSide = refit_.textureSize.value_or(kMaxAtlasSide);
  choices.options.namesMaterials = materials_->isGiven;
  choices.options.watertight = watertight_->isGiven;
  choices.options.shade = shade_->isGiven;
  return choices;
}

}  // namespace voxpipe::app
