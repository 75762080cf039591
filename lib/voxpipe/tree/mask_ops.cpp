#include "voxpipe/tree/mask_ops.hpp"

namespace voxpipe {
namespace {

/// Swaps the bits of `lower` with those `distance` above them.
constexpr std::uint64_t swapBits(std::uint64_t word, std::uint64_t lower, int distance) {
  const std::uint64_t change = (word >> distance ^ word) & lower;
  return word ^ change ^ change << distance;
}

/// Moves the bits at even x and y to half their x and y.
constexpr std::uint64_t packEven(std::uint64_t word) {
  word = (word | word >> 1) & 0x0033003300330033;
  word = (word | word >> 2) & 0x000f000f000f000f;
  word = (word | word >> 8) & 0x00000f0f00000f0f;
  return (word | word >> 16) & 0x0f0f0f0f;
}

constexpr std::uint64_t spreadEven(std::uint64_t word) {
  word = (word | word << 16) & 0x00000f0f00000f0f;
  word = (word | word << 8) & 0x000f000f000f000f;
  word = (word | word << 2) & 0x0033003300330033;
  return (word | word << 1) & 0x0055005500550055;
}

}  // namespace

Mask halved(const Mask& mask, int least) {
  constexpr std::uint64_t kEveryFourth = 0x0011001100110011;
  Mask result;
  if (least == 1 || least == 8) {
    // All eight are set where none is empty.
    const std::uint64_t inverts = least == 8 ? ~std::uint64_t{0} : 0;
    for (int z = 0; z < 4; ++z) {
      std::uint64_t any = (mask.words[2 * z] ^ inverts) | (mask.words[2 * z + 1] ^ inverts);
      any |= any >> 8;
      result.words[z] = packEven(((any | any >> 1) ^ inverts) & kEveryFourth * 5);
    }
    return result;
  }
  for (int z = 0; z < 4; ++z) {
    std::uint64_t kept = 0;
    // The counts need four bits, so every other group along x is counted at a time.
    for (const int x : {0, 2}) {
      std::uint64_t counts = kEveryFourth * static_cast<std::uint64_t>(8 - least);
      for (const std::uint64_t word : {mask.words[2 * z], mask.words[2 * z + 1]}) {
        for (const int bit : {0, 1, 8, 9}) counts += word >> (x + bit) & kEveryFourth;
      }
      kept |= (counts >> 3 & kEveryFourth) << x;
    }
    result.words[z] = packEven(kept);
  }
  return result;
}

Mask doubled(const Mask& mask) {
  Mask result;
  for (int z = 0; z < 8; ++z) result.words[z] = spreadEven(mask.words[z / 2] & 0x0f0f0f0f) * 0x303;
  return result;
}

Mask touching(const Mask& mask, Coord offset) {
  Mask reached = shifted(mask, offset * 7);
  for (int axis = 0; axis < 3; ++axis) {
    if (offset[axis] != 0) continue;
    reached |= shifted(reached, Coord::along(axis)) | shifted(reached, -Coord::along(axis));
  }
  return reached;
}

Mask mirrored(const Mask& mask, int axis) {
  Mask result;
  for (int z = 0; z < 8; ++z) {
    std::uint64_t word = mask.words[axis == 2 ? 7 - z : z];
    if (axis == 1) word = __builtin_bswap64(word);
    if (axis == 0) {
      word = swapBits(swapBits(swapBits(word, kEveryRow * 0x0f, 4), kEveryRow * 0x33, 2),
                      kEveryRow * 0x55, 1);
    }
    result.words[z] = word;
  }
  return result;
}

Mask transposed(const Mask& mask, int axis) {
  Mask result;
  for (int z = 0; z < 8; ++z) {
    if (axis == 0) {
      const std::uint64_t word = swapBits(mask.words[z], 0x00aa00aa00aa00aa, 7);
      result.words[z] = swapBits(swapBits(word, 0x0000cccc0000cccc, 14), 0x00000000f0f0f0f0, 28);
    } else {
      for (int y = 0; y < 8; ++y) result.words[y] |= (mask.words[z] >> 8 * y & 0xff) << 8 * z;
    }
  }
  return result;
}

}  // namespace voxpipe
