#include "bake/recipe_flags.hpp"

#include "voxpipe/core/file_formats.hpp"

namespace voxpipe::app {

RecipeFlags::RecipeFlags(OptionSet& set) : set_(set), first_(set.options().size()) {
  std::vector<std::string> formats{format_};
  for (const api::ResultKind kind : {api::ResultKind::kMesh, api::ResultKind::kTree}) {
    for (const std::string& format : api::formatsFor(kind)) {
      if (format != format_) formats.push_back(format);
    }
  }
  set.choice("--to", formats, "The format of the outputs; by default glb.", format_);
  set.integer("--lods", "Also write NAME_lod1 to NAME_lodN.", lods_, 0, api::kMaxCoarserLevels);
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

bool RecipeFlags::writesMeshes() const { return fileFormat(format_).has(FileFormat::kMeshOutput); }

api::MeshRequest RecipeFlags::meshRequest() const {
  // The empty path stands for any ordinary file.
  if (!writesMeshes()) return {};
  const api::MeshRequest request = mesh_->resolve(format_, "");
  api::validate(request, "");
  return request;
}

void RecipeFlags::check() const {
  source_->check(&palette_->palette());
  palette_->check(format_, true);
  for (const Option* option : givenBetween(firstOfLod_, firstOfMesh_)) {
    requireFor(*option, lods_ > 0, "--lods");
  }
  for (const Option* option : givenBetween(firstOfMesh_, end_)) {
    requireFor(*option, writesMeshes(), "a mesh format");
  }
  meshRequest();
}

batch::RecipeOptions RecipeFlags::resolve(Program& program) const {
  // Several recipes may read the same file, so it must not be a pipe.
  for (const Option* option : given()) {
    if (option->namesFile()) ByteSource::openRegularFile(option->values[0]);
  }
  return {.format = format_,
          .source = source_->resolve(program),
          .colors = palette_->resolve(program),
          .lods = lod_->resolve(lods_),
          .mesh = meshRequest()};
}

}  // namespace voxpipe::app
