#include "voxpipe/tree/mask.hpp"

namespace voxpipe {

Mask Mask::of(const Box& box) {
  const Box inside = box & Box::cube({}, 8);
  Mask mask;
  if (inside.empty()) return mask;
  const std::uint64_t row = (0xff << inside.min.x) & (0xff >> (7 - inside.max.x));
  const std::uint64_t rows =
      (kEveryRow << 8 * inside.min.y) & (kEveryRow >> 8 * (7 - inside.max.y));
  for (int z = inside.min.z; z <= inside.max.z; ++z) mask.words[z] = row * rows;
  return mask;
}

Box Mask::bounds() const {
  std::uint64_t slice = 0;
  unsigned layers = 0;
  for (int z = 0; z < 8; ++z) {
    slice |= words[z];
    if (words[z] != 0) layers |= 1U << z;
  }
  if (slice == 0) return {};
  std::uint64_t row = slice | slice >> 32;
  row |= row >> 16;
  row = (row | row >> 8) & 0xff;
  return {
      {std::countr_zero(row), std::countr_zero(slice) / 8, std::countr_zero(layers)},
      {63 - std::countl_zero(row), 7 - std::countl_zero(slice) / 8, 31 - std::countl_zero(layers)}};
}

}  // namespace voxpipe
