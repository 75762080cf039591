#pragma once

#include <algorithm>

#include <glm/vec3.hpp>

#include "voxpipe/core/color.hpp"

// OBJ, MTL, PLY, OFF and XYZ files do not say which number stands for full brightness, so their
// readers guess it from the largest number that they find.

namespace voxpipe {

/// Each value is the number that stands for full brightness.
enum class ColorRange { kFraction = 1, kByte = 255, kShort = 65535 };

/// The range of colours whose largest component is `largest`, among those that the format allows.
/// A number below 2 still counts as a fraction, which is a little too bright.
constexpr ColorRange guessColorRange(double largest, ColorRange narrowest, ColorRange widest) {
  const ColorRange fitting = largest > 255  ? ColorRange::kShort
                             : largest >= 2 ? ColorRange::kByte
                                            : ColorRange::kFraction;
  return std::clamp(fitting, narrowest, widest);
}

constexpr double fullBrightness(ColorRange range) { return static_cast<int>(range); }

inline std::uint8_t scaledToByte(double component, ColorRange range) {
  return toByte(component / fullBrightness(range));
}

inline Color scaledToColor(const glm::vec3& rgb, ColorRange range, std::uint8_t alpha = 255) {
  return {scaledToByte(rgb.r, range), scaledToByte(rgb.g, range), scaledToByte(rgb.b, range),
          alpha};
}

}  // namespace voxpipe
