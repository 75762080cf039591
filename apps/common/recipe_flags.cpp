#include "common/recipe_flags.hpp"

#include "voxpipe/core/format.hpp"

namespace voxpipe::app {

RecipeFlags::RecipeFlags(OptionSet& set)
    : set_(set), formats_{"glb"}, first_(set.options().size()) {
  for (const MeshFormat& format : meshFormats()) {
    if (format.name != formats_[0]) formats_.emplace_back(format.name);
  }
  for (const std::string& format : writableTreeFormats()) formats_.push_back(format);
  set.choice("--to", formats_, "The format of the outputs; by default glb.", format_);
  set.option("--lods", "N", "Also write NAME_lod1 to NAME_lodN.",
             [this](const std::string& text) { lods_ = integerFrom(text, 0, 31); });
  source_.emplace(set);
  palette_.emplace(set);
  firstOfLod_ = set.options().size();
  lod_.emplace(set);
  firstOfMesh_ = set.options().size();
  mesh_.emplace(set);
  end_ = set.options().size();
}

std::vector<const Option*> RecipeFlags::givenBetween(std::size_t first, std::size_t end) const {
  std::vector<const Option*> given;
  for (std::size_t i = first; i < end; ++i) {
    if (set_.options()[i].isGiven) given.push_back(&set_.options()[i]);
  }
  return given;
}

void RecipeFlags::check() const {
  source_->check(palette_->palette());
  palette_->check(formats_[format_], true);
  const MeshFormat* format = findMeshFormat(formats_[format_]);
  for (const Option* option : givenBetween(firstOfLod_, firstOfMesh_)) {
    requireFor(*option, lods_ > 0, "--lods");
  }
  for (const Option* option : givenBetween(firstOfMesh_, end_)) {
    requireFor(*option, format != nullptr, "a mesh format");
  }
  if (format != nullptr) mesh_->resolve(*format, format->holdsTextures);
}

batch::Hash RecipeFlags::identity() const {
  // A file counts by its content and a folder not at all, so that they may move. What the asset
  // root changes shows in each asset's searches.
  std::string facts = fmt::format("{} {} {}", batch::kResultVersion, formats_[format_], lods_);
  for (const Option* option : givenBetween(first_ + 2, end_)) {
    if (option->valueName == "DIR") continue;
    const std::string value = option->namesFile()
                                  ? ByteSource::openRegularFile(option->values[0])->readAll()
                                  : joined(option->values, ",");
    facts += option->longName() + batch::hexOf(batch::hashOf(value));
  }
  return batch::hashOf(facts);
}

batch::Recipe RecipeFlags::resolve(Program& program) const {
  batch::Recipe recipe;
  recipe.identity = identity();
  recipe.source = source_->resolve(program);
  if (!recipe.source.texture.empty()) {
    recipe.texture = ByteSource::openRegularFile(recipe.source.texture)->readAll();
  }
  if (recipe.source.assetRoot && !std::filesystem::is_directory(*recipe.source.assetRoot)) {
    throw Error(recipe.source.assetRoot->string() + ": the asset root is not a folder");
  }
  recipe.colors = palette_->resolve(program);
  recipe.lods = lods_;
  recipe.lod = lod_->resolve();
  recipe.format = formats_[format_];
  if (const MeshFormat* format = findMeshFormat(recipe.format)) {
    recipe.mesh = mesh_->resolve(*format, format->holdsTextures);
    // The tree is not kept, so it gets whatever the mesh needs.
    const MeshOptions& mesh = recipe.mesh.options;
    ChannelSet& channels = recipe.source.voxelize.channels;
    if (mesh.style == MeshStyle::kHybrid && mesh.smoothing == 0) channels.add(Channel::kVertex);
    if (mesh.style == MeshStyle::kSharp) channels.add(Channel::kSurface);
    if (mesh.namesMaterials) channels.add(Channel::kMaterial);
  }
  if (identity() != recipe.identity) {
    throw Error("a file that an option names changed while it was read");
  }
  return recipe;
}

}  // namespace voxpipe::app
