#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace voxpipe {

/// sRGB, with straight alpha. White by default.
struct Color {
  std::uint8_t r = 255;
  std::uint8_t g = 255;
  std::uint8_t b = 255;
  std::uint8_t a = 255;

  friend constexpr bool operator==(Color, Color) = default;
};

/// How a material meets light, apart from its colour. By default it is opaque, dull and no lamp.
struct MaterialProperties {
  float opacity = 1;  // From 0 to 1, as are `metal` and `roughness`.
  /// Red, green and blue in linear light, from 0; a lamp may be brighter than 1.
  std::array<float, 3> emission{};
  float metal = 0;
  float roughness = 1;

  bool isValid() const;

  friend auto operator<=>(const MaterialProperties&, const MaterialProperties&) = default;
};

/// Reads "rrggbb", with or without a leading '#'.
std::optional<Color> parseColor(std::string_view text);

/// "rrggbb".
std::string toHex(Color color);

/// The byte nearest to a fraction, which is clamped to 0..1.
std::uint8_t toByte(double fraction);

/// The light that an sRGB byte stands for, from 0 to 1.
double toLinear(std::uint8_t srgb);

/// The sRGB byte nearest to an amount of light; undoes toLinear exactly.
std::uint8_t toSrgb(double linear);

/// A weighted mean of colours, taken in linear light so that mixing keeps brightness.
class ColorMean {
 public:
  void add(Color color, double weight = 1);
  void add(const ColorMean& other);
  double weight() const { return weight_; }
  /// White when nothing was added.
  Color mean() const;

 private:
  std::array<double, 4> sum_{};
  double weight_ = 0;
};

}  // namespace voxpipe
