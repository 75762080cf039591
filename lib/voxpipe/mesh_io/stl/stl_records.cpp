#include "voxpipe/mesh_io/stl/stl_records.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/signature.hpp"
#include "voxpipe/core/vector.hpp"

namespace voxpipe::stl {
namespace {

struct Record {
  glm::vec3 normal;
  std::array<float, 9> corners;
};

/// Read as floats, small integers are subnormal, and most other bytes soon give a huge number.
bool hasOrdinaryCorners(const Record& record) {
  float largest = 0;
  for (const float number : record.corners) {
    if (number != 0 && !std::isnormal(number)) return false;
    largest = std::max(largest, std::abs(number));
  }
  return largest > 1e-12F && largest < 1e15F;
}

bool hasOrdinaryNormal(const Record& record) {
  return record.normal == glm::vec3(0) || std::abs(glm::length(Vec3(record.normal)) - 1) < 0.01;
}

/// Of the first records that are not blank.
struct Tally {
  std::size_t seen = 0;
  std::size_t ordinary = 0;
  std::size_t withNormal = 0;

  Tally(std::string_view bytes, std::uint64_t count) {
    constexpr std::size_t kMostSeen = 1024;
    bytes.remove_prefix(kHeaderSize);
    for (; count > 0 && bytes.size() >= kRecordSize && seen < kMostSeen; --count) {
      const auto record = fromBytes<Record>(bytes);
      bytes.remove_prefix(kRecordSize);
      if (record.corners == std::array<float, 9>{}) continue;
      ++seen;
      if (!hasOrdinaryCorners(record)) continue;
      ++ordinary;
      withNormal += hasOrdinaryNormal(record) ? 1 : 0;
    }
  }

  /// Every second record of a plain array of floats is in step with it, so half is not enough.
  bool isMost(std::size_t part) const { return 3 * part > 2 * seen; }
};

std::uint64_t statedCountOf(std::string_view bytes) {
  return fromBytes<std::uint32_t>(bytes.substr(kHeaderSize - 4));
}

}  // namespace

bool isSurelyBinary(std::string_view start, std::optional<std::uint64_t> size) {
  if (start.size() < kHeaderSize) return false;
  const std::uint64_t count = statedCountOf(start);
  const Tally tally(start, count == 0 ? UINT64_MAX : count);
  if (size == kHeaderSize + kRecordSize * count) {
    return tally.isMost(tally.ordinary) || describeSignature(start).empty();
  }
  return tally.seen >= 4 && tally.isMost(tally.withNormal);
}

bool mayBeBinary(std::string_view bytes) {
  constexpr std::uint64_t kTelling = 16;
  constexpr std::uint64_t kLongestTrailer = 4096;
  const std::uint64_t count = statedCountOf(bytes);
  const std::uint64_t length = kHeaderSize + kRecordSize * count;
  if (bytes.size() == length || bytes.size() < kHeaderSize + kRecordSize) return true;
  const Tally declared(bytes, count == 0 ? UINT64_MAX : count);
  if (!declared.isMost(declared.ordinary)) return false;
  if (declared.seen >= kTelling || bytes.size() < length + kLongestTrailer) return true;
  // A small number in the count's place is common in other formats, and a few records prove little.
  const Tally following(bytes, count + kTelling);
  return following.isMost(following.ordinary) ||
         (declared.seen >= 4 && declared.isMost(declared.withNormal));
}

}  // namespace voxpipe::stl
