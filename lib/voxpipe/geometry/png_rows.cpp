#include "voxpipe/geometry/png_rows.hpp"

#include <bit>
#include <cstring>

namespace voxpipe {
namespace {

/// Four bytes at once.
using Pixel = std::uint32_t;

Pixel sumOf(Pixel a, Pixel b) {
  return ((a & 0x7f7f7f7f) + (b & 0x7f7f7f7f)) ^ ((a ^ b) & 0x80808080);
}

Pixel paethOf(Pixel left, Pixel up, Pixel corner) {
  // As they are wherever the picture is flat.
  if (left == corner) return up;
  if (up == corner) return left;
  using Parts = std::int16_t __attribute__((vector_size(16)));
  using Bytes = std::uint8_t __attribute__((vector_size(8)));
  const auto widen = [](Pixel pixel) {
    return __builtin_convertvector(std::bit_cast<Bytes>(std::uint64_t{pixel}), Parts);
  };
  const auto sizeOf = [](Parts parts) { return parts > -parts ? parts : -parts; };
  const Parts a = widen(left);
  const Parts b = widen(up);
  const Parts c = widen(corner);
  const Parts fromLeft = sizeOf(b - c);
  const Parts fromUp = sizeOf(a - c);
  const Parts fromCorner = sizeOf(a - c + b - c);
  const Parts chosen = fromLeft <= (fromUp < fromCorner ? fromUp : fromCorner) ? a
                       : fromUp <= fromCorner                                  ? b
                                                                               : c;
  return static_cast<Pixel>(std::bit_cast<std::uint64_t>(__builtin_convertvector(chosen, Bytes)));
}

}  // namespace

bool unfilterRow(const std::uint8_t* row, int channels, std::size_t width, const Color* above,
                 Color* pixels) {
  const Pixel opaque = channels == 3 ? 0xff000000 : 0;
  const auto undo = [=](auto predict) {
    Pixel left = opaque;
    Pixel corner = opaque;
    for (std::size_t x = 0; x < width; ++x) {
      Pixel stored = 0;
      std::memcpy(&stored, row + 1 + x * channels, sizeof stored);
      const Pixel up = std::bit_cast<Pixel>(above[x]) | opaque;
      left = sumOf(stored, predict(left, up, corner)) | opaque;
      corner = up;
      std::memcpy(static_cast<void*>(pixels + x), &left, sizeof left);
    }
    return true;
  };
  switch (row[0]) {
    case 0:
      return undo([](Pixel, Pixel, Pixel) { return Pixel{0}; });
    case 1:
      return undo([](Pixel left, Pixel, Pixel) { return left; });
    case 2:
      return undo([](Pixel, Pixel up, Pixel) { return up; });
    case 3:
      return undo([](Pixel left, Pixel up, Pixel) {
        return (left & up) + (((left ^ up) & 0xfefefefe) >> 1);
      });
    case 4:
      return undo([](Pixel left, Pixel up, Pixel corner) { return paethOf(left, up, corner); });
    default:
      return false;
  }
}

}  // namespace voxpipe
