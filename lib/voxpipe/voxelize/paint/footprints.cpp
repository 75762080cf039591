#include "voxpipe/voxelize/paint/footprints.hpp"

#include <bit>

namespace voxpipe {

Footprints::Footprints(const TriangleFrame& frame, const TriangleColor& color, double reach)
    : color_(color), texture_(frame.hasArea ? color.onlyTexture() : nullptr) {
  if (texture_ == nullptr) return;
  const Vec2 weights = frame.weightsOf(Vec3(0));
  origin_ = texture_->corner + weights.x * texture_->first + weights.y * texture_->second;
  for (int axis = 0; axis < 3; ++axis) {
    steps_[axis] = frame.toFirst[axis] * texture_->first + frame.toSecond[axis] * texture_->second;
    reach_ += reach * Vec2(std::abs(steps_[axis].x), std::abs(steps_[axis].y));
  }
}

std::optional<Color> Footprints::soleColorAround(const Vec3& centre) const {
  constexpr std::int64_t kMostTexels = 2048;
  if (texture_ == nullptr) {
    return color_.isConstant() ? std::optional(color_.at(Vec2(0))) : std::nullopt;
  }
  const Vec2 middle = origin_ + centre.x * steps_[0] + centre.y * steps_[1] + centre.z * steps_[2];
  const glm::ivec2 low(glm::clamp(middle - reach_, texture_->low, texture_->high));
  const glm::ivec2 high(glm::clamp(middle + reach_, texture_->low, texture_->high));
  if (std::int64_t{high.x - low.x + 1} * (high.y - low.y + 1) > kMostTexels) return std::nullopt;
  const Image& image = *texture_->image;
  const Color* row =
      &image.pixels[static_cast<std::size_t>(image.height - 1 - high.y) * image.width + low.x];
  const auto first = std::bit_cast<std::uint32_t>(*row);
  for (int y = 0; y <= high.y - low.y; ++y) {
    std::uint32_t difference = 0;
    for (int x = 0; x <= high.x - low.x; ++x) {
      difference |= std::bit_cast<std::uint32_t>(row[std::ptrdiff_t{y} * image.width + x]) ^ first;
    }
    if (difference != 0) return std::nullopt;
  }
  return color_.atTexel(low);
}

}  // namespace voxpipe
