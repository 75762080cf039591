#include "voxpipe/mesh_io/gltf/gltf_extensions.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/text.hpp"

namespace voxpipe::gltf {
namespace {

constexpr const char* kDraco = "KHR_draco_mesh_compression";
constexpr const char* kMeshopt = "EXT_meshopt_compression";

/// Null if the object does not have it.
const Json* extensionOf(const Json& object, const std::string& name) {
  const auto all = object.find("extensions");
  return all != object.end() && all->contains(name) ? &all->at(name) : nullptr;
}

bool isUsedIn(const Json& value, const std::string& extension) {
  return value.is_structured() && (extensionOf(value, extension) != nullptr ||
                                   std::any_of(value.begin(), value.end(), [&](const Json& inner) {
                                     return isUsedIn(inner, extension);
                                   }));
}

/// Whether it changes no more than how a surface is lit, seen or animated: by its name, or by where
/// the file uses it.
bool isBesideTheShape(const Json& root, const std::string& extension) {
  for (const char* word : {"_material", "_light", "_xmp"}) {
    if (extension.find(word) != std::string::npos) return true;
  }
  bool isUsed = false;
  for (const auto& part : root.items()) {
    if (!isUsedIn(part.value(), extension)) continue;
    if (part.key() != "materials" && part.key() != "cameras" && part.key() != "animations") {
      return false;
    }
    isUsed = true;
  }
  return isUsed;
}

void checkExtension(const Json& root, const std::string& extension, const std::string& name,
                    Assets& assets) {
  const bool wantsTextures = assets.wantsTextures();
  if (extension.find("_technique") != std::string::npos) {
    if (wantsTextures) {
      assets.warn(name + ": its materials are shaders, whose colours cannot be read");
    }
    return;
  }
  constexpr std::array kRead{"KHR_texture_transform",
                             "KHR_mesh_quantization",
                             "KHR_node_visibility",
                             "EXT_mesh_gpu_instancing",
                             "EXT_texture_webp",
                             kDraco,
                             kMeshopt};
  const bool isTexture = extension.find("_texture_") != std::string::npos;
  if (std::ranges::find(kRead, extension) != kRead.end() || (isTexture && !wantsTextures) ||
      isBesideTheShape(root, extension)) {
    return;
  }
  const char* remedy =
      extension == "KHR_texture_basisu"
          ? "its textures are KTX2: convert them with 'gltf-transform ktxdecompress FILE "
            "plain.glb', or give --no-color"
      : extension == "KHR_meshopt_compression"
          ? "unpack it with 'gltfpack -noq -i FILE -o plain.glb'"
      : isTexture ? "export it with PNG textures, or give --no-color"
                  : "export without it";
  throw Error(ErrorKind::kUnsupported,
              fmt::format("{}: it requires the extension {}, which is not supported; {}", name,
                          excerpt(extension), remedy));
}

template <class Enum>
Enum chosen(const std::string& word, std::initializer_list<std::string_view> words,
            const std::string& name) {
  const auto* found = std::ranges::find(words, word);
  if (found == words.end()) {
    throw Error(fmt::format("{}: {} has no mode or filter {}", name, kMeshopt, excerpt(word)));
  }
  return static_cast<Enum>(found - words.begin());
}

/// Returns the index of the accessor.
int addUnfilled(Json& root, Json accessor) {
  accessor["bufferView"] = root["bufferViews"].size();
  accessor["count"] = 1;
  accessor.erase("byteOffset");
  root["bufferViews"].push_back({{"buffer", 0}, {"byteLength", 0}});
  root["accessors"].push_back(std::move(accessor));
  return static_cast<int>(root["accessors"].size() - 1);
}

DracoView redirect(Json& root, Json& primitive, const Json& packed) {
  constexpr int kIndexType = 5125;
  DracoView view{packed.at("bufferView"),
                 addUnfilled(root, {{"componentType", kIndexType}, {"type", "SCALAR"}}),
                 {}};
  primitive["indices"] = view.indices;
  // Draco keeps a strip as plain triangles.
  if (primitive.value("mode", 4) > 4) primitive["mode"] = 4;
  for (const auto& attribute : packed.at("attributes").items()) {
    if (!primitive["attributes"].contains(attribute.key())) continue;
    Json& accessor = primitive["attributes"][attribute.key()];
    accessor = addUnfilled(root, root["accessors"].at(accessor.get<std::size_t>()));
    view.attributes.emplace_back(accessor, attribute.value());
  }
  return view;
}

bool hasPlainData(const Json& root, const Json& primitive) {
  const Json& attributes = primitive.at("attributes");
  return std::all_of(attributes.begin(), attributes.end(), [&](const Json& accessor) {
    return root.at("accessors").at(accessor.get<std::size_t>()).contains("bufferView");
  });
}

}  // namespace

void checkFeatures(const Json& root, const std::string& name, Assets& assets) {
  const Json asset = root.value("asset", Json::object());
  if (const std::string version = asset.value("version", ""); !version.starts_with("2.")) {
    throw Error(ErrorKind::kUnsupported,
                fmt::format("{}: it is JSON, but not glTF 2: its asset.version is {}", name,
                            excerpt(version)));
  }
  if (const std::string least = asset.value("minVersion", "2.0"); parseNumber(least) > 2.0) {
    throw Error(
        ErrorKind::kUnsupported,
        fmt::format("{}: its minVersion is {}, and only glTF 2.0 is read; export it as that", name,
                    excerpt(least)));
  }
  constexpr std::size_t kMostExtensions = 256;
  const auto required = root.value("extensionsRequired", std::set<std::string>());
  if (required.size() > kMostExtensions) {
    throw Error(ErrorKind::kLimit,
                fmt::format("{}: it requires more than {} extensions", name, kMostExtensions));
  }
  for (const std::string& extension : required) checkExtension(root, extension, name, assets);
}

std::vector<MeshoptView> listMeshoptViews(const Json& root, const std::string& name) {
  std::vector<MeshoptView> views;
  if (!root.contains("bufferViews")) return views;
  const bool isRequired =
      root.value("extensionsRequired", std::set<std::string>()).contains(kMeshopt);
  int index = -1;
  for (const Json& view : root.at("bufferViews")) {
    ++index;
    const Json* packed = extensionOf(view, kMeshopt);
    if (packed == nullptr) continue;
    const std::size_t plain = view.at("buffer");
    if (!isRequired && (plain == 0 || root.at("buffers").at(plain).contains("uri"))) continue;
    views.push_back(
        {index,
         packed->at("buffer"),
         packed->value("byteOffset", std::size_t{0}),
         {packed->at("byteLength"), packed->at("count"), packed->at("byteStride"),
          chosen<MeshoptHead::Mode>(packed->at("mode"), {"ATTRIBUTES", "TRIANGLES", "INDICES"},
                                    name),
          chosen<MeshoptHead::Filter>(packed->value("filter", "NONE"),
                                      {"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"}, name)}});
  }
  return views;
}

std::vector<DracoView> makeRoomForDraco(Json& root) {
  std::vector<DracoView> views;
  if (!root.contains("meshes")) return views;
  for (Json& mesh : root["meshes"]) {
    if (!mesh.contains("primitives")) continue;
    for (Json& primitive : mesh["primitives"]) {
      const Json* packed = extensionOf(primitive, kDraco);
      if (packed == nullptr || hasPlainData(root, primitive)) continue;
      views.push_back(redirect(root, primitive, *packed));
    }
  }
  return views;
}

}  // namespace voxpipe::gltf
