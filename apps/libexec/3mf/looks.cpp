#include "libexec/3mf/looks.hpp"

namespace voxpipe::threemf {
namespace {

using Kind = Group::Kind;

template <class T>
const T* find(const std::map<std::uint32_t, T>& resources, std::uint32_t id) {
  const auto found = resources.find(id);
  return found == resources.end() ? nullptr : &found->second;
}

const Property* propertyOf(const Group* group, std::uint32_t index) {
  return group != nullptr && index < group->properties.size() ? &group->properties[index] : nullptr;
}

bool mix(const Model& model, const Group& group, const Property& mixture, Look& look) {
  ColorMean mean;
  for (std::size_t i = 0; i < std::min(group.members.size(), mixture.shares.size()); ++i) {
    const Property* material = propertyOf(find(model.groups, group.source), group.members[i]);
    if (material == nullptr) return false;
    if (mixture.shares[i] > 0) mean.add(material->color, std::min(mixture.shares[i], 1e6));
  }
  look.color = mean.mean();
  look.isPainted = true;
  return true;
}

/// A triangle can have only one texture, so the highest counts, and a colour above it does not.
bool addLayer(const Model& model, const Group* group, std::uint32_t index, bool multiplies,
              Look& look) {
  const Property* property = propertyOf(group, index);
  if (property == nullptr) return false;
  switch (group->kind) {
    case Kind::kMaterials:
      look.material = property;
      look.finish = propertyOf(find(model.groups, group->source), index);
      look.color = property->color;
      return true;
    case Kind::kColors:
      look.color = layered(look.color, property->color, multiplies);
      look.isPainted = true;
      return true;
    case Kind::kUvs:
      look.texture = find(model.textures, group->source);
      look.textureMultiplies = multiplies;
      look.uv = property->uv;
      return look.texture != nullptr;
    case Kind::kMixtures:
      return mix(model, *group, *property, look);
    default:
      return false;
  }
}

}  // namespace

std::optional<Look> lookOf(const Model& model, std::uint32_t group, std::uint32_t property) {
  Look look;
  if (group == kNone) return look;
  const Group* found = find(model.groups, group);
  const Property* chosen = propertyOf(found, property);
  if (chosen == nullptr) return std::nullopt;
  // The lowest layer is opaque, which a product with white also is.
  if (found->kind != Kind::kLayers) {
    return addLayer(model, found, property, found->kind == Kind::kColors, look)
               ? std::optional(look)
               : std::nullopt;
  }
  for (std::size_t i = 0; i < found->members.size(); ++i) {
    const std::uint32_t index = i < chosen->layers.size() ? chosen->layers[i] : 0;
    if (!addLayer(model, find(model.groups, found->members[i]), index,
                  i == 0 || found->multiplies[i - 1], look)) {
      return std::nullopt;
    }
  }
  return look;
}

Color layered(Color beneath, Color top, bool multiplies) {
  const double alpha = top.a / 255.0;
  const auto blend = [&](std::uint8_t low, std::uint8_t high) {
    return toSrgb(multiplies ? toLinear(low) * toLinear(high)
                             : toLinear(low) * (1 - alpha) + toLinear(high) * alpha);
  };
  return {blend(beneath.r, top.r), blend(beneath.g, top.g), blend(beneath.b, top.b)};
}

}  // namespace voxpipe::threemf
