#include "voxpipe/core/color.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "voxpipe/core/format.hpp"

namespace voxpipe {
namespace {

/// The sRGB curve, rounded to 24 bits so that the last bit of pow() never reaches a result.
double decodeSrgb(double byte) {
  constexpr double kScale = 1 << 24;
  const double v = byte / 255;
  const double light = v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4);
  return std::round(light * kScale) / kScale;
}

struct SrgbTables {
  /// Finer than the smallest step between bytes, so a bucket holds at most one threshold.
  static constexpr int kBuckets = 4096;

  std::array<double, 256> light{};
  std::array<double, 256> nextByteFrom{};
  std::array<std::uint8_t, kBuckets + 1> firstByteOfBucket{};

  SrgbTables() {
    for (int byte = 0; byte < 256; ++byte) {
      light[byte] = decodeSrgb(byte);
      nextByteFrom[byte] = decodeSrgb(byte + 0.5);
    }
    std::uint8_t byte = 0;
    for (int bucket = 0; bucket <= kBuckets; ++bucket) {
      if (nextByteFrom[byte] * kBuckets <= bucket) ++byte;
      firstByteOfBucket[bucket] = byte;
    }
  }
};

const SrgbTables& srgbTables() {
  static const SrgbTables tables;
  return tables;
}

/// Also maps NaN to 0.
double clampToUnit(double value) { return value > 0 ? std::min(value, 1.0) : 0; }

}  // namespace

bool MaterialProperties::isValid() const {
  const auto isFraction = [](float part) { return part >= 0 && part <= 1; };
  return isFraction(opacity) && isFraction(metal) && isFraction(roughness) &&
         std::ranges::all_of(emission, [](float part) { return part >= 0 && std::isfinite(part); });
}

std::optional<Color> parseColor(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  std::uint32_t rgb = 0;
  const char* const end = text.data() + text.size();
  if (text.size() != 6 || std::from_chars(text.data(), end, rgb, 16).ptr != end) {
    return std::nullopt;
  }
  return Color{static_cast<std::uint8_t>(rgb >> 16), static_cast<std::uint8_t>(rgb >> 8),
               static_cast<std::uint8_t>(rgb)};
}

std::string toHex(Color color) {
  return fmt::format("{:02x}{:02x}{:02x}", color.r, color.g, color.b);
}

std::uint8_t toByte(double fraction) {
  return static_cast<std::uint8_t>((static_cast<int>(clampToUnit(fraction) * 510) + 1) / 2);
}

double toLinear(std::uint8_t srgb) { return srgbTables().light[srgb]; }

std::uint8_t toSrgb(double linear) {
  const SrgbTables& tables = srgbTables();
  const double light = clampToUnit(linear);
  const int byte = tables.firstByteOfBucket[static_cast<int>(light * SrgbTables::kBuckets)];
  return static_cast<std::uint8_t>(byte + (light >= tables.nextByteFrom[byte] ? 1 : 0));
}

void ColorMean::add(Color color, double weight) {
  const auto& light = srgbTables().light;
  sum_[0] += weight * light[color.r];
  sum_[1] += weight * light[color.g];
  sum_[2] += weight * light[color.b];
  sum_[3] += weight * color.a;
  weight_ += weight;
}

void ColorMean::add(const ColorMean& other) {
  for (int i = 0; i < 4; ++i) sum_[i] += other.sum_[i];
  weight_ += other.weight_;
}

Color ColorMean::mean() const {
  if (!(weight_ > 0)) return {};
  const double scale = 1 / weight_;
  return {toSrgb(sum_[0] * scale), toSrgb(sum_[1] * scale), toSrgb(sum_[2] * scale),
          toByte(sum_[3] * scale / 255)};
}

}  // namespace voxpipe
