#pragma once

#include "libexec/3mf/model.hpp"

namespace voxpipe::threemf {

/// How one corner of a triangle looks.
struct Look {
  const Property* material = nullptr;
  const Property* finish = nullptr;
  /// That of the material, or else what lies beneath the texture if there is one.
  Color color{};
  /// Whether the colour may differ from corner to corner.
  bool isPainted = false;
  const TextureFile* texture = nullptr;
  bool textureMultiplies = false;
  glm::vec2 uv{0};
};

/// Nothing if a resource or property that it needs is missing.
std::optional<Look> lookOf(const Model& model, std::uint32_t group, std::uint32_t property);

/// `top` over `beneath`, by its alpha or by their product.
Color layered(Color beneath, Color top, bool multiplies);

}  // namespace voxpipe::threemf
