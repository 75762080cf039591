#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

Color shaded(Color color, const Vec3& normal) {
  // By direction: lit from above, a little from +z and +x, and no two alike.
  constexpr std::array kBrightness{0.6, 0.8, 0.5, 1.0, 0.7, 0.9};
  double brightness = 0;
  for (int axis = 0; axis < 3; ++axis) {
    brightness += normal[axis] * normal[axis] * kBrightness[2 * axis + (normal[axis] > 0 ? 1 : 0)];
  }
  const auto dimmed = [&](std::uint8_t part) { return toByte(part * brightness / 255); };
  return {dimmed(color.r), dimmed(color.g), dimmed(color.b), color.a};
}

Look faceLook(Look look, int direction, ChannelSet channels, bool shade) {
  const Vec3 normal = toVec3(stepOf(direction));
  if (shade && channels.has(Channel::kColor)) look.color = shaded(look.color, normal);
  if (!channels.has(Channel::kNormal)) return look;
  // The steps of a smooth surface stand at up to a right angle to it; past that is a wall's back.
  constexpr double kBackCosine = -0.25;
  Value value = look.value();
  if (!value.hasNormal()) value.setNormal(normal);
  if (glm::dot(value.normal(), normal) < kBackCosine) value.setNormal(-value.normal());
  look.normal = value.words[Value::kNormalWord];
  return look;
}

}  // namespace voxpipe
