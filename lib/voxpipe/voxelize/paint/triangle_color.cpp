#include "voxpipe/voxelize/paint/triangle_color.hpp"

#include <glm/vec4.hpp>

namespace voxpipe {
namespace {

/// In texels. A point on the line between two texels takes the higher one, in spite of rounding,
/// but a point on the triangle's edge takes none from beyond it.
constexpr double kNudge = 1e-6;
constexpr double kFarthestTexel = 0x1p52;

glm::dvec4 inLinearLight(Color color) {
  return {toLinear(color.r), toLinear(color.g), toLinear(color.b), color.a / 255.0};
}

glm::dvec4 asStored(Color color) { return glm::dvec4(color.r, color.g, color.b, color.a) / 255.0; }

int brightnessOf(Color color) { return std::max({color.r, color.g, color.b}); }

/// Whether it is so dark that what it emits is all that one sees.
bool isBlack(Color color) { return brightnessOf(color) <= 32; }

Color withGlow(Color color, Color emitted) {
  if (!isBlack(color) || brightnessOf(emitted) <= brightnessOf(color)) return color;
  return {emitted.r, emitted.g, emitted.b, color.a};
}

}  // namespace

Color plainColorOf(const Material& material) {
  return material.emissionMap.image ? material.color : withGlow(material.color, material.emission);
}

TriangleTexture::TriangleTexture(const Texture& texture, const std::array<Vec2, 3>& uvs)
    : image(texture.image.get()), wrapU(texture.wrapU), wrapV(texture.wrapV) {
  if (image == nullptr) return;
  const Vec2 size(image->width, image->height);
  std::array<Vec2, 3> corners;
  for (int i = 0; i < 3; ++i) {
    const Vec2 place =
        (texture.offset + uvs[i].x * texture.uAxis + uvs[i].y * texture.vAxis) * size;
    const bool isUsable = std::abs(place.x) < kFarthestTexel && std::abs(place.y) < kFarthestTexel;
    corners[i] = isUsable ? place : Vec2(0);
  }
  corner = corners[0] + kNudge;
  first = corners[1] - corners[0];
  second = corners[2] - corners[0];
  low = glm::min(glm::min(corners[0], corners[1]), corners[2]);
  high = glm::max(glm::max(corners[0], corners[1]), corners[2]) - kNudge;
  for (int axis = 0; axis < 2; ++axis) {
    // UVs that all sit on the image's far edge mean its last texel, not the next repeat's first.
    if (low[axis] == size[axis] && high[axis] < low[axis]) low[axis] = high[axis];
  }
  high = glm::max(high, low);
  isWithinImage = low.x >= 0 && low.y >= 0 && high.x < size.x && high.y < size.y;
}

int TriangleTexture::wrapped(double place, int size, Wrap wrap) {
  const auto truncated = static_cast<std::int64_t>(place);
  const std::int64_t texel = truncated - (static_cast<double>(truncated) > place ? 1 : 0);
  if (wrap == Wrap::kClamp) return static_cast<int>(std::clamp<std::int64_t>(texel, 0, size - 1));
  const int period = wrap == Wrap::kMirror ? 2 * size : size;
  int within = static_cast<int>(texel % period);
  if (within < 0) within += period;
  return within < size ? within : period - 1 - within;
}

TriangleColor::TriangleColor(const Mesh& mesh, std::size_t triangle) {
  const Material& material = mesh.materials[mesh.materialOf(triangle)];
  base_ = material.color;
  multiplies_ = material.rule == ColorRule::kProduct;
  if (mesh.hasUvs(triangle)) {
    const std::array<Vec2, 3> uvs = uvsOf(mesh, triangle);
    texture_ = TriangleTexture(material.texture, uvs);
    opacity_ = TriangleTexture(material.opacity, uvs);
    glow_ = TriangleTexture(material.emissionMap, uvs);
  }
  if (!mesh.colors.empty() && (multiplies_ || !texture_)) {
    for (int i = 0; i < 3; ++i) {
      const std::optional<Color>& color = mesh.colors[mesh.triangles[triangle][i]];
      hasVertexColors_ |= color.has_value();
      vertexColors_[i] = color.value_or(multiplies_ ? Color{} : base_);
    }
  }
  emission_ = material.emission;
  // An even glow is no reason to brighten the dark parts of a picture.
  const bool hasPattern = (texture_ || hasVertexColors_) && !(multiplies_ && isBlack(base_));
  glowsEvenly_ = !hasPattern && plainColorOf(material) != base_;
  if (isConstant()) base_ = plainColorOf(material);
  isTextureAlone_ =
      texture_ && !opacity_ && !glow_ && !hasVertexColors_ && (!multiplies_ || base_ == Color{});
}

Color TriangleColor::atTexel(const Vec2& place) const {
  if (isTextureAlone_) return texture_.texelAt(place);
  TriangleColor pinned = *this;
  pinned.texture_.low = pinned.texture_.high = place;
  return pinned.combinedAt(Vec2(0));
}

Color TriangleColor::combinedAt(const Vec2& weights) const {
  const auto interpolated = [&](auto convert) {
    return convert(vertexColors_[0]) * (1 - weights.x - weights.y) +
           convert(vertexColors_[1]) * weights.x + convert(vertexColors_[2]) * weights.y;
  };
  Color color = base_;
  if (multiplies_) {
    glm::dvec4 light = inLinearLight(base_);
    if (texture_) light *= inLinearLight(texture_.at(weights));
    if (hasVertexColors_) light *= interpolated(inLinearLight);
    color = {toSrgb(light.r), toSrgb(light.g), toSrgb(light.b), toByte(light.a)};
  } else if (texture_) {
    color = texture_.at(weights);
  } else if (hasVertexColors_) {
    const glm::dvec4 mixed = interpolated(asStored);
    color = {toByte(mixed.r), toByte(mixed.g), toByte(mixed.b), toByte(mixed.a)};
  }
  if (opacity_) color.a = opacity_.at(weights).a;
  if (glowsEvenly_) return withGlow(color, emission_);
  if (!glow_ || !isBlack(color)) return color;
  const glm::dvec4 light = inLinearLight(emission_) * inLinearLight(glow_.at(weights));
  return withGlow(color, {toSrgb(light.r), toSrgb(light.g), toSrgb(light.b)});
}

}  // namespace voxpipe
