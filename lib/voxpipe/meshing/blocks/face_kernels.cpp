#include "voxpipe/meshing/blocks/face_kernels.hpp"

#include "voxpipe/core/simd_dispatch.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

std::uint64_t exposedFaces(const std::uint64_t* layer, const std::uint64_t* cover,
                           std::uint64_t* faces) {
  std::uint64_t busyRows = 0;
  for (int row = 0; row < kBrickSide; row += kLanes) {
    const Bits exposed = hn::AndNot(hn::LoadU(kBits, cover + row), hn::LoadU(kBits, layer + row));
    hn::StoreU(exposed, kBits, faces + row);
    std::array<std::uint8_t, 8> isBusy{};
    hn::StoreMaskBits(kBits, exposed != hn::Zero(kBits), isBusy.data());
    busyRows |= std::uint64_t{isBusy[0]} << row;
  }
  return busyRows;
}

/// Transposes a 64 x 64 matrix of bits for each z, by swapping ever smaller blocks.
void swapXAndY(BrickRows& rows) {
  std::uint64_t lowBlocks = 0xffffffff;
  for (int distance = 32; distance > 0; distance /= 2, lowBlocks ^= lowBlocks << distance) {
    for (int y = 0; y < kBrickSide; y = (y + distance + 1) & ~distance) {
      for (int z = 0; z < kBrickSide; z += kLanes) {
        const Bits low = hn::Load(kBits, &rows.row(y, z));
        const Bits high = hn::Load(kBits, &rows.row(y + distance, z));
        const Bits change =
            hn::And(hn::Xor(hn::ShiftRightSame(low, distance), high), hn::Set(kBits, lowBlocks));
        hn::Store(hn::Xor(low, hn::ShiftLeftSame(change, distance)), kBits, &rows.row(y, z));
        hn::Store(hn::Xor(high, change), kBits, &rows.row(y + distance, z));
      }
    }
  }
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

std::uint64_t exposedFacesKernel(const std::uint64_t* layer, const std::uint64_t* cover,
                                 std::uint64_t* faces) {
  return VOXPIPE_DISPATCH(exposedFaces)(layer, cover, faces);
}

void swapXAndYKernel(BrickRows& rows) { VOXPIPE_DISPATCH(swapXAndY)(rows); }

}  // namespace voxpipe
#endif
