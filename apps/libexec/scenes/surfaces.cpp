#include "libexec/scenes/surfaces.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "voxpipe/mesh_io/common/mesh_readers.hpp"

namespace voxpipe::scenes {
namespace {

using Keys = std::initializer_list<const char*>;

/// The first of these properties that the material has.
std::optional<float> numberOf(const aiMaterial& material, Keys keys) {
  for (const char* key : keys) {
    float number = 0;
    if (material.Get(key, 0, 0, number) == AI_SUCCESS && std::isfinite(number)) return number;
  }
  return std::nullopt;
}

std::optional<Vec3> colorOf(const aiMaterial& material, Keys keys) {
  for (const char* key : keys) {
    aiColor3D color;
    if (material.Get(key, 0, 0, color) == AI_SUCCESS &&
        std::isfinite(color.r + color.g + color.b)) {
      return glm::max(Vec3(color.r, color.g, color.b), 0.0);
    }
  }
  return std::nullopt;
}

int integerOf(const aiMaterial& material, const char* key, aiTextureType type) {
  int number = 0;
  material.Get(key, type, 0, number);
  return number;
}

Color encoded(const Vec3& parts, bool isLinear) {
  const auto byte = isLinear ? toSrgb : toByte;
  return {byte(parts.r), byte(parts.g), byte(parts.b)};
}

float fraction(float number) { return std::clamp(number, 0.0F, 1.0F); }

Wrap wrapOf(int mode) {
  if (mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal) return Wrap::kClamp;
  return mode == aiTextureMapMode_Mirror ? Wrap::kMirror : Wrap::kRepeat;
}

Texture mappingOf(const aiMaterial& material, aiTextureType type, Format format) {
  Texture mapping;
  mapping.wrapU = wrapOf(integerOf(material, _AI_MATKEY_MAPPINGMODE_U_BASE, type));
  mapping.wrapV = wrapOf(integerOf(material, _AI_MATKEY_MAPPINGMODE_V_BASE, type));
  aiUVTransform given;
  material.Get(AI_MATKEY_UVTRANSFORM(type, 0), given);
  const Vec2 scale(given.mScaling.x, given.mScaling.y);
  const Vec2 shift(given.mTranslation.x, given.mTranslation.y);
  // assimp has turned only the angle of a 3DS into radians.
  const double angle = given.mRotation * (format == Format::k3ds ? 1 : AI_MATH_PI / 180);
  if (!std::isfinite(scale.x + scale.y + shift.x + shift.y + angle)) return mapping;

  const Vec2 centre(0.5);
  mapping.uAxis = Vec2(std::cos(angle), std::sin(angle)) * scale;
  mapping.vAxis = Vec2(-std::sin(angle), std::cos(angle)) * scale;
  // All turn about the centre of the image, and 3DS scales about it too.
  const Vec2 turnedCentre = (mapping.uAxis + mapping.vAxis) * 0.5;
  mapping.offset =
      (format == Format::k3ds ? shift * scale + centre : shift + centre * scale) - turnedCentre;
  return mapping;
}

void setMetalAndRoughness(const aiMaterial& material, Origin origin,
                          MaterialProperties& properties) {
  // Blender stores them as a Phong material's reflectivity and shininess, which assimp undoes.
  const bool isDisguised = origin.isBlender && origin.format == Format::kFbx;
  const std::optional<float> metal =
      isDisguised
          ? numberOf(material, {"$mat.reflectivity"})
          : numberOf(material, {"$mat.metallicFactor", "$raw.Maya|metalness",
                                "$raw.3dsMax|main|metalness", "$raw.3dsMax|Parameters|metalness"});
  if (!metal) return;
  properties.metal = fraction(*metal);
  properties.roughness =
      fraction(numberOf(material, {"$raw.Maya|specularRoughness", "$raw.3dsMax|main|roughness",
                                   "$raw.3dsMax|Parameters|roughness", "$mat.roughnessFactor"})
                   .value_or(1));
}

}  // namespace

Surfaces::Entry Surfaces::of(unsigned material) {
  if (const auto found = entries_.find(material); found != entries_.end()) return found->second;
  std::optional<unsigned> uvSet;
  const auto index = static_cast<std::uint32_t>(scene_.surfaces.size());
  scene_.surfaces.push_back(
      material < source_.mNumMaterials ? convert(*source_.mMaterials[material], uvSet) : Surface{});
  return entries_[material] = {index, uvSet.value_or(0)};
}

Surface Surfaces::convert(const aiMaterial& material, std::optional<unsigned>& uvSet) {
  Surface surface;
  aiString name;
  material.Get(AI_MATKEY_NAME, name);
  // These are assimp's own, for faces that have none.
  if (name == aiString(AI_DEFAULT_MATERIAL_NAME) || name == aiString("%%%DEFAULT")) {
    if (material.GetTextureCount(aiTextureType_DIFFUSE) == 0) return surface;
  }
  surface.name =
      name.length > 0 ? name.C_Str() : "material" + std::to_string(scene_.surfaces.size());

  // Blender and the physical materials of Maya and 3ds Max give light, and others what is shown.
  const std::optional<Vec3> base =
      colorOf(material, {"$clr.base", "$raw.Maya|baseColor", "$raw.3dsMax|main|basecolor",
                         "$raw.3dsMax|Parameters|base_color"});
  const bool isLinear = origin_.isBlender || base;
  surface.color =
      encoded(base.value_or(colorOf(material, {"$clr.diffuse"}).value_or(Vec3(1))), isLinear);
  surface.colorMap = mapOf(material, {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE}, uvSet);
  surface.opacityMap = mapOf(material, {aiTextureType_OPACITY}, uvSet);
  surface.emissionMap =
      mapOf(material, {aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE}, uvSet);

  Vec3 glow = colorOf(material, {"$clr.emissive"}).value_or(Vec3(0));
  // A map takes the place of the colour, and is not meant to be darkened to nothing.
  if (!surface.emissionMap.name.empty() && glow == Vec3(0)) glow = Vec3(1);
  const double peak = std::max({glow.r, glow.g, glow.b, 1.0});
  surface.emission = encoded(glow / peak, isLinear);
  surface.properties.emission = lightOf(surface.emission, peak);
  // COLLADA's <constant> has no diffuse colour, and the grey is assimp's.
  if (origin_.format == Format::kDae && glow != Vec3(0) &&
      integerOf(material, "$mat.shadingm", aiTextureType_NONE) == aiShadingMode_NoShading) {
    surface.color = {0, 0, 0};
  }

  if (surface.opacityMap.name.empty()) {
    surface.properties.opacity = fraction(numberOf(material, {"$mat.opacity"}).value_or(1));
  }
  setMetalAndRoughness(material, origin_, surface.properties);
  return surface;
}

Map Surfaces::mapOf(const aiMaterial& material, std::initializer_list<aiTextureType> types,
                    std::optional<unsigned>& uvSet) {
  for (const aiTextureType type : types) {
    aiString path;
    if (material.Get(AI_MATKEY_TEXTURE(type, 0), path) != AI_SUCCESS) continue;
    const auto ownSet =
        static_cast<unsigned>(std::max(integerOf(material, _AI_MATKEY_UVWSRC_BASE, type), 0));
    if (ownSet != uvSet.value_or(ownSet)) continue;
    Map map{path.C_Str(), embeddedImage(path), mappingOf(material, type, origin_.format)};
    if (map.image && map.name.empty()) map.name = "unnamed";
    if (map.name.empty()) continue;
    uvSet = ownSet;
    return map;
  }
  return {};
}

std::optional<std::uint32_t> Surfaces::embeddedImage(const aiString& path) {
  // assimp's own search goes by the last part of a path, which two images may share.
  const std::span textures(source_.mTextures, source_.mNumTextures);
  const auto named = std::ranges::find(textures, path, &aiTexture::mFilename);
  const aiTexture* texture =
      named != textures.end() ? *named : source_.GetEmbeddedTexture(path.C_Str());
  if (texture == nullptr || texture->mHeight != 0 || texture->mWidth == 0) return std::nullopt;
  const auto [entry, isNew] =
      images_.try_emplace(texture, static_cast<std::uint32_t>(scene_.images.size()));
  if (isNew) {
    scene_.images.emplace_back(reinterpret_cast<const char*>(texture->pcData), texture->mWidth);
  }
  return entry->second;
}

void Surfaces::mendOpacities() {
  const auto hasOpacity = [](float opacity) {
    return [opacity](const Surface& surface) {
      return !surface.name.empty() && surface.opacityMap.name.empty() &&
             surface.properties.opacity == opacity;
    };
  };
  std::vector<Surface>& surfaces = scene_.surfaces;
  if (std::ranges::any_of(surfaces, hasOpacity(1)) ||
      std::ranges::none_of(surfaces, hasOpacity(0))) {
    return;
  }
  for (Surface& surface : surfaces) {
    float& opacity = surface.properties.opacity;
    if (opacity < 1) opacity = 1 - opacity;
  }
}

}  // namespace voxpipe::scenes
