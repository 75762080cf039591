#include <algorithm>
#include <cmath>

#include "voxpipe/core/format.hpp"
#include "voxpipe/mesh_io/common/mesh_readers.hpp"
#include "voxpipe/mesh_io/gltf/gltf_document.hpp"

namespace voxpipe::gltf {
namespace {

using tinygltf::Value;

double numberOr(const Value& value, double fallback) {
  return value.IsNumber() ? value.GetNumberAsDouble() : fallback;
}

double elementOr(const Value& array, int index, double fallback) {
  return array.IsArray() && static_cast<int>(array.ArrayLen()) > index
             ? numberOr(array.Get(index), fallback)
             : fallback;
}

struct BaseColor {
  std::array<double, 4> factor{1, 1, 1, 1};
  int texture = -1;
  int uvSet = 0;
  Value transform;
};

BaseColor baseColorOf(const tinygltf::Material& material) {
  BaseColor base;
  if (const Value& older = extension(material.extensions, "KHR_materials_pbrSpecularGlossiness");
      older.IsObject()) {
    for (int i = 0; i < 4; ++i) base.factor[i] = elementOr(member(older, "diffuseFactor"), i, 1);
    const Value& texture = member(older, "diffuseTexture");
    base.texture = indexOr(member(texture, "index"), -1);
    base.uvSet = indexOr(member(texture, "texCoord"), 0);
    base.transform = member(member(texture, "extensions"), "KHR_texture_transform");
  } else {
    const tinygltf::PbrMetallicRoughness& pbr = material.pbrMetallicRoughness;
    std::copy_n(pbr.baseColorFactor.begin(), std::min<std::size_t>(pbr.baseColorFactor.size(), 4),
                base.factor.begin());
    base.texture = pbr.baseColorTexture.index;
    base.uvSet = pbr.baseColorTexture.texCoord;
    base.transform = extension(pbr.baseColorTexture.extensions, "KHR_texture_transform");
  }
  base.uvSet = indexOr(member(base.transform, "texCoord"), base.uvSet);
  return base;
}

/// glTF's v runs down the image and ours up, so the transform is mirrored on both sides.
void applyTransform(const Value& transform, Texture& texture) {
  const double angle = numberOr(member(transform, "rotation"), 0);
  const Value& scale = member(transform, "scale");
  const Value& offset = member(transform, "offset");
  texture.uAxis = Vec2(std::cos(angle), std::sin(angle)) * elementOr(scale, 0, 1);
  texture.vAxis = Vec2(-std::sin(angle), std::cos(angle)) * elementOr(scale, 1, 1);
  texture.offset = Vec2(elementOr(offset, 0, 0), 1 - elementOr(offset, 1, 0)) - texture.vAxis;
}

Wrap wrapOf(int mode) {
  if (mode == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return Wrap::kClamp;
  return mode == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Wrap::kMirror : Wrap::kRepeat;
}

void requestImage(Document& document, int index, std::size_t material, Assets::Use use,
                  Assets& assets) {
  const Resource& image = document.at(document.images(), index, "image");
  if (!image.uri.empty() && !isDataUri(image.uri)) {
    return assets.addTextureFile(material, use, document.fileOf(image.uri), assets.folder(),
                                 document.name());
  }
  assets.addTextureData(material, use, fmt::format("{}: image {}", document.name(), index), [&] {
    return image.uri.empty() ? std::string(document.bufferView(image.bufferView))
                             : decodeDataUri(image.uri);
  });
}

void requestTexture(Document& document, int index, std::size_t material, Assets::Use use,
                    Texture& mapping, Assets& assets) {
  const tinygltf::Model& model = document.model();
  const tinygltf::Texture& texture = document.at(model.textures, index, "texture");
  if (texture.sampler >= 0) {
    const tinygltf::Sampler& sampler = document.at(model.samplers, texture.sampler, "sampler");
    mapping.wrapU = wrapOf(sampler.wrapS);
    mapping.wrapV = wrapOf(sampler.wrapT);
  }
  int image = texture.source;
  // Even one that cannot be decoded, for a warning that names its format.
  for (const auto& other : texture.extensions) {
    if (image < 0 || (texture.source < 0 && other.first == "EXT_texture_webp")) {
      image = indexOr(member(other.second, "source"), image);
    }
  }
  if (image >= 0) return requestImage(document, image, material, use, assets);
  assets.warn(fmt::format("{}: texture {} has no image; using the material's colour",
                          document.name(), index));
}

/// A mesh keeps one set of UVs, so a map on another set than the base texture's is passed over.
void addEmission(Document& document, const tinygltf::Material& source, bool hasBaseTexture,
                 std::size_t place, Material& material, UvSet& uvSet, Assets& assets) {
  const Value& strength =
      member(extension(source.extensions, "KHR_materials_emissive_strength"), "emissiveStrength");
  Vec3 light(0);
  for (int i = 0; i < 3 && i < std::ssize(source.emissiveFactor); ++i) {
    light[i] = source.emissiveFactor[i] * numberOr(strength, 1);
  }
  for (int i = 0; i < 3; ++i) {
    material.properties.emission[i] = finiteOrZero(std::max(light[i], 0.0));
  }
  light /= std::max({light.r, light.g, light.b, 1.0});
  const Color emission{toSrgb(light.r), toSrgb(light.g), toSrgb(light.b)};

  const tinygltf::TextureInfo& map = source.emissiveTexture;
  const Value& transform = extension(map.extensions, "KHR_texture_transform");
  const int ownSet = indexOr(member(transform, "texCoord"), map.texCoord);
  material.emission = emission;
  if (map.index < 0 || emission == Color{0, 0, 0}) return;
  assets.needEmissionMap(place);

  const bool isAllBlack = std::max({material.color.r, material.color.g, material.color.b}) == 0;
  if (isAllBlack && !hasBaseTexture) uvSet.number = std::max(ownSet, 0);
  if (ownSet != uvSet.number) return;
  applyTransform(transform, material.emissionMap);
  assets.optionally(!isAllBlack, [&] {
    requestTexture(document, map.index, place, Assets::Use::kEmission, material.emissionMap,
                   assets);
  });
}

float fraction(double number) { return std::clamp(finiteOrZero(number), 0.0F, 1.0F); }

void addProperties(Document& document, const tinygltf::Material& source, double alpha,
                   std::size_t place, Material& material, Assets& assets) {
  // Glass that lets all light through is seen by its reflections, which voxels lack.
  constexpr double kClearestGlass = 0.25;
  const Value& glass = extension(source.extensions, "KHR_materials_transmission");
  // A map marks the windows of something that is otherwise opaque.
  const double transmission = member(glass, "transmissionTexture").IsObject()
                                  ? 0
                                  : numberOr(member(glass, "transmissionFactor"), 0);
  MaterialProperties& properties = material.properties;
  properties.opacity = fraction(std::min(source.alphaMode == "BLEND" ? alpha : 1,
                                         std::max(1 - transmission, kClearestGlass)));
  if (source.extensions.contains("KHR_materials_unlit")) return;
  if (const Value& older = extension(source.extensions, "KHR_materials_pbrSpecularGlossiness");
      older.IsObject()) {
    // This map is not read, and is taken for half gloss.
    const bool hasMap = member(older, "specularGlossinessTexture").IsObject();
    properties.roughness =
        fraction(1 - numberOr(member(older, "glossinessFactor"), 1) / (hasMap ? 2 : 1));
    return;
  }
  const tinygltf::PbrMetallicRoughness& pbr = source.pbrMetallicRoughness;
  properties.metal = fraction(pbr.metallicFactor);
  properties.roughness = fraction(pbr.roughnessFactor);
  const tinygltf::TextureInfo& map = pbr.metallicRoughnessTexture;
  if (map.index < 0 || !assets.options().properties) return;
  assets.needMetalMap(place);
  applyTransform(extension(map.extensions, "KHR_texture_transform"), material.metalMap);
  material.roughnessMap = material.metalMap;
  assets.optionally(true, [&] {
    requestTexture(document, map.index, place, Assets::Use::kMetal, material.metalMap, assets);
    requestTexture(document, map.index, place, Assets::Use::kRoughness, material.roughnessMap,
                   assets);
  });
}

}  // namespace

bool isOpaque(const Document& document, int index) {
  if (index < 0) return true;
  const std::string& mode = document.at(document.model().materials, index, "material").alphaMode;
  return mode != "MASK" && mode != "BLEND";
}

UvSet addMaterial(Document& document, int index, Mesh& mesh, Assets& assets) {
  Material& material = mesh.materials.emplace_back();
  material.rule = ColorRule::kProduct;
  if (index < 0) return {};

  const std::size_t place = mesh.materials.size() - 1;
  const tinygltf::Material& source = document.at(document.model().materials, index, "material");
  const BaseColor base = baseColorOf(source);
  material.name = source.name.empty() ? fmt::format("material{}", index) : source.name;
  material.color = {toSrgb(base.factor[0]), toSrgb(base.factor[1]), toSrgb(base.factor[2]),
                    toByte(isOpaque(document, index) ? 1 : base.factor[3])};
  if (source.alphaMode == "MASK") material.alphaCutoff = source.alphaCutoff;
  if (source.alphaMode == "BLEND") material.transparency = Transparency::kBlend;
  applyTransform(base.transform, material.texture);

  UvSet uvSet{std::max(base.uvSet, 0), base.uvSet > 0};
  const auto requestBase = [&] {
    const auto use = isOpaque(document, index) ? Assets::Use::kOpaqueColor : Assets::Use::kColor;
    requestTexture(document, base.texture, place, use, material.texture, assets);
  };
  if (base.texture >= 0 && (assets.wantsTextures() || material.alphaCutoff)) {
    requestBase();
    uvSet.isNeeded = base.uvSet >= 0;
  } else if (base.texture >= 0 && material.transparency == Transparency::kBlend) {
    assets.optionally(true, requestBase);
  }
  assets.optionally(!assets.options().colors, [&] {
    if (!assets.options().colors && !assets.options().properties) return;
    addEmission(document, source, base.texture >= 0, place, material, uvSet, assets);
  });
  addProperties(document, source, base.factor[3], place, material, assets);
  return uvSet;
}

}  // namespace voxpipe::gltf
