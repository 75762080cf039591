#include "voxpipe/tree/value.hpp"

#include <cmath>

#include "voxpipe/tree/signed_fields.hpp"

namespace voxpipe {
namespace {

/// Adding zero turns -0 into 0, so that equal numbers are equal words.
std::uint32_t packFloat(double number) {
  constexpr double kLargest = std::numeric_limits<float>::max();
  if (std::isnan(number)) return 0;
  return std::bit_cast<std::uint32_t>(static_cast<float>(std::clamp(number, -kLargest, kLargest)) +
                                      0.0F);
}

}  // namespace

std::string_view nameOf(Channel channel) {
  constexpr std::array kNames{"color", "normal", "uv", "vertex", "material", "surface"};
  return kNames[static_cast<std::size_t>(channel)];
}

unsigned ChannelSet::words() const {
  return (has(Channel::kColor) ? 1U << Value::kColorWord : 0) |
         (has(Channel::kNormal) ? 1U << Value::kNormalWord : 0) |
         (has(Channel::kUv) ? 1U << Value::kUWord | 1U << Value::kVWord : 0) |
         (has(Channel::kVertex) ? 1U << Value::kVertexWord : 0) |
         (has(Channel::kMaterial) ? 1U << Value::kMaterialWord : 0);
}

Vec3 Value::normal() const { return unitOrZero(unpackSigned(words[kNormalWord])); }

void Value::setNormal(const Vec3& direction) {
  words[kNormalWord] = packSigned(unitOrZero(direction));
}

Vec2 Value::uv() const {
  return {std::bit_cast<float>(words[kUWord]), std::bit_cast<float>(words[kVWord])};
}

void Value::setUv(const Vec2& uv) {
  words[kUWord] = packFloat(uv.x);
  words[kVWord] = packFloat(uv.y);
}

Vec3 Value::vertex() const { return unpackSigned(words[kVertexWord]) * 0.5; }

void Value::setVertex(const Vec3& fromCentre) { words[kVertexWord] = packSigned(fromCentre * 2.0); }

Value Value::restrictedTo(ChannelSet channels) const {
  const unsigned kept = channels.words();
  Value result;
  for (int word = 0; word < kWordCount; ++word) {
    if ((kept >> word & 1) != 0) result.words[word] = words[word];
  }
  return result;
}

}  // namespace voxpipe
