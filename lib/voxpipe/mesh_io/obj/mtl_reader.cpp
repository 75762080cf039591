#include "voxpipe/mesh_io/obj/mtl_reader.hpp"

#include <algorithm>
#include <deque>
#include <sstream>
#include <utility>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/obj/mtl_cleaner.hpp"
#include "voxpipe/mesh_io/obj/obj_text.hpp"
#include "voxpipe/mesh_io/obj/tinyobj.hpp"

namespace voxpipe::obj {
namespace {

namespace fs = std::filesystem;

/// The names after mtllib: one that has spaces in it, or several.
std::vector<std::string> splitLibraries(std::string_view rest, Assets& assets) {
  if (assets.exists(rest, assets.folder())) return {std::string(rest)};
  std::vector<std::string> names;
  std::string name;
  rest = rest.substr(0, rest.find(" #"));
  for (std::string_view word; !(word = takeWord(rest)).empty();) {
    name += word;
    if (name.ends_with('\\')) name.pop_back();  // An escaped space.
    const std::string lower = toLower(word);
    if (lower.ends_with(".mtl") || lower.ends_with(".mtl\"") || trim(rest).empty()) {
      names.push_back(std::exchange(name, {}));
    } else {
      name += ' ';
    }
  }
  return names;
}

/// The materials of all libraries. Of two with one name, the first counts.
class Library {
 public:
  struct Entry {
    CleanMaterial material;
    const fs::path* file;
  };

  /// False, after a warning, if the file cannot be read.
  bool add(const std::string& name, const std::string& where, Assets& assets) {
    try {
      const auto [path, problem, searched] = assets.find(name, assets.folder());
      if (!problem.empty()) {
        throw Error(fmt::format("material file {}: {}", excerpt(name), problem));
      }
      const auto [file, isNew] = files_.insert(path);
      if (!isNew) return true;
      const std::string text = decodeText(ByteSource::openRegularFile(path)->readAll());
      for (CleanMaterial& material : cleanMtl(text, path.native())) {
        throwIfCancelled();
        const Entry& entry = entries_.emplace_back(Entry{std::move(material), &*file});
        byName_.try_emplace(entry.material.name, &entry);
        byLooseName_.try_emplace(looseName(entry.material.name), &entry);
      }
      return true;
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kCancelled) throw;
      assets.warn(fmt::format("{}: {}; its materials are white", where, error.what()));
      return false;
    }
  }

  const Entry* soleEntry() const { return entries_.size() == 1 ? &entries_.front() : nullptr; }

  const Entry* find(const std::string& name) const {
    if (const auto exact = byName_.find(name); exact != byName_.end()) return exact->second;
    // What follows a '#' may have been a comment after all.
    for (const std::string_view guess : {std::string_view(name), withoutComment(name)}) {
      if (const auto loose = byLooseName_.find(looseName(guess)); loose != byLooseName_.end()) {
        return loose->second;
      }
    }
    return nullptr;
  }

 private:
  static std::string looseName(std::string_view name) {
    std::string loose;
    for (std::string_view word; !(word = takeWord(name)).empty();) loose += toLower(word) + ' ';
    return loose;
  }

  std::set<fs::path> files_;
  std::deque<Entry> entries_;
  std::map<std::string, const Entry*> byName_;
  std::map<std::string, const Entry*> byLooseName_;
};

Texture mappingOf(const tinyobj::texture_option_t& options) {
  const Wrap wrap = options.clamp ? Wrap::kClamp : Wrap::kRepeat;
  return {nullptr,
          {options.scale[0], 0},
          {0, options.scale[1]},
          {options.origin_offset[0], options.origin_offset[1]},
          wrap,
          wrap};
}

Color colorOf(const tinyobj::real_t* parts) {
  return {toByte(parts[0]), toByte(parts[1]), toByte(parts[2])};
}

Assets::Use opacityUseOf(const tinyobj::material_t& source) {
  switch (source.alpha_texopt.imfchan) {
    case 'r':
      return Assets::Use::kRed;
    case 'g':
      return Assets::Use::kGreen;
    case 'b':
      return Assets::Use::kBlue;
    default:
      // Exporters name the colour map here whether it has alpha or not.
      return source.alpha_texname == source.diffuse_texname ? Assets::Use::kOwnAlpha
                                                            : Assets::Use::kOpacity;
  }
}

/// Gives a material what one entry says, and asks for its maps.
class MtlDresser {
 public:
  MtlDresser(const Library::Entry& entry, std::size_t index, Material& material, Assets& assets)
      : entry_(entry), index_(index), material_(material), assets_(assets) {
    std::istringstream text("newmtl only\nKd 1 1 1\n" + entry.material.text);
    std::map<std::string, int> names;
    std::vector<tinyobj::material_t> parsed;
    std::string ignored;
    tinyobj::LoadMtl(&names, &parsed, &text, &ignored, &ignored);
    source_ = std::move(parsed.front());
  }

  void dress() {
    for (const std::string& warning : entry_.material.warnings) assets_.warn(warning);
    setTransparency();
    if (assets_.wantsTextures()) {
      material_.color = colorOf(source_.diffuse);
      material_.texture = mappingOf(source_.diffuse_texopt);
      request(Assets::Use::kColor, source_.diffuse_texname);
    }
    if (assets_.wantsTextures() || assets_.options().properties) setEmission();
    setMetalAndRoughness();
  }

 private:
  void request(Assets::Use use, std::string_view name) {
    const fs::path folder = entry_.file->parent_path();
    if (name.find(" #") != std::string::npos && !assets_.exists(name, folder)) {
      name = withoutComment(name);
    }
    if (!name.empty()) assets_.addTextureFile(index_, use, name, folder, entry_.file->native());
  }

  void setTransparency() {
    const CleanMaterial& clean = entry_.material;
    const bool hasMap = !source_.alpha_texname.empty();
    material_.transparency = hasMap                ? Transparency::kBlend
                             : clean.dissolve == 0 ? Transparency::kInvisible
                                                   : Transparency::kIfCutOut;
    material_.opacity = mappingOf(hasMap ? source_.alpha_texopt : source_.diffuse_texopt);
    request(opacityUseOf(source_), source_.alpha_texname);
    if (!hasMap && !assets_.wantsTextures()) {
      request(Assets::Use::kOwnAlpha, source_.diffuse_texname);
    }
    // Where a wholly clear material keeps its faces, its exporter meant the opposite.
    const float opacity = clean.dissolve.value_or(1 - clean.transparency.value_or(0));
    material_.properties.opacity = opacity > 0 ? opacity : 1;
  }

  void setEmission() {
    Color& glow = material_.emission = colorOf(source_.emission);
    material_.emissionMap = mappingOf(source_.emissive_texopt);
    if (!source_.emissive_texname.empty()) {
      const bool isAllBlack = source_.diffuse_texname.empty() && material_.color == Color{0, 0, 0};
      assets_.optionally(!isAllBlack,
                         [&] { request(Assets::Use::kEmission, source_.emissive_texname); });
      // As with Kd, a map is not meant to be darkened to nothing.
      if (glow == Color{0, 0, 0}) glow = {};
      assets_.needEmissionMap(index_);
    }
    material_.properties.emission = lightOf(glow, entry_.material.brightness);
  }

  void setMetalAndRoughness() {
    // A map takes the place of the number.
    const auto set = [&](float& property, std::optional<float> number, Assets::Use use,
                         const std::string& map) {
      const bool hasMap = assets_.options().properties && !map.empty();
      property = hasMap ? 1 : number.value_or(property);
      if (hasMap) assets_.optionally(true, [&] { request(use, map); });
      if (hasMap && use == Assets::Use::kMetal) assets_.needMetalMap(index_);
    };
    set(material_.properties.metal, entry_.material.metal, Assets::Use::kMetal,
        source_.metallic_texname);
    set(material_.properties.roughness, entry_.material.roughness, Assets::Use::kRoughness,
        source_.roughness_texname);
    material_.metalMap = mappingOf(source_.metallic_texopt);
    material_.roughnessMap = mappingOf(source_.roughness_texopt);
  }

  const Library::Entry& entry_;
  std::size_t index_;
  Material& material_;
  Assets& assets_;
  tinyobj::material_t source_;
};

}  // namespace

void readMaterials(std::span<const Mention> libraries, std::span<const Mention> uses,
                   std::span<Material> materials, Assets& assets) {
  // Some scanners' files never say usemtl, and mean the one material that there is.
  const bool namesNone = uses.size() == 1 && uses[0].where.empty();
  if (!namesNone &&
      std::ranges::all_of(uses, [](const Mention& use) { return use.name.empty(); })) {
    return;
  }
  Library library;
  bool hasAll = true;
  bool hasAny = false;
  for (const auto& [names, where] : libraries) {
    for (const std::string& name : splitLibraries(names, assets)) {
      if (namesNone && !assets.find(name, assets.folder()).problem.empty()) continue;
      hasAll &= library.add(name, where, assets);
      hasAny = true;
    }
  }
  bool isAllDissolved = true;
  for (std::size_t i = 0; i < uses.size(); ++i) {
    throwIfCancelled();
    const Library::Entry* entry = namesNone              ? library.soleEntry()
                                  : uses[i].name.empty() ? nullptr
                                                         : library.find(uses[i].name);
    if (entry != nullptr) MtlDresser(*entry, i, materials[i], assets).dress();
    isAllDissolved &= entry != nullptr && entry->material.dissolve == 0;
    if (entry == nullptr && !uses[i].name.empty() && hasAny && hasAll) {
      assets.warn(fmt::format("{}: material {} is in no material file; it is white", uses[i].where,
                              excerpt(uses[i].name)));
    }
  }
  // Some exporters write d 0 for what is opaque.
  for (Material& material : materials) {
    if (isAllDissolved && material.transparency == Transparency::kInvisible) {
      material.transparency = Transparency::kIfCutOut;
    }
  }
}

}  // namespace voxpipe::obj
