#include "voxpipe/voxel_io/svt/svt_points.hpp"

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/tree/codec/sections.hpp"

namespace voxpipe::svt {
namespace {

enum Section { kCounts, kGaps, kHighSteps, kLowSteps, kNormalCodes, kNormals, kSectionCount };
using Sizes = std::array<std::uint32_t, kSectionCount>;

constexpr std::uint32_t kEdgeCount = 3 << 3 * kBrickShift;

/// Few triangles pass through one brick, so most normals have been seen just before.
struct RecentNormals {
  static constexpr std::uint8_t kNew = 255;
  static constexpr std::uint8_t slotOf(std::uint32_t normal) {
    return static_cast<std::uint8_t>(normal * 0x9e3779b1 >> 25);
  }
  std::array<std::uint32_t, 128> slots{};
};

std::uint32_t numberOfEdge(EdgePoint point) {
  const Coord sample = point.sample();
  return static_cast<std::uint32_t>(3 * (sample.z << 12 | sample.y << 6 | sample.x) + point.axis());
}

class PointDecoder {
 public:
  PointDecoder(std::string_view payload, std::string_view where) : where_(where) {
    sections_ =
        codec::splitSections<kSectionCount>(payload, [&](const char* cause) { fail(cause); });
  }

  PointsRef readBrick() {
    const auto count = take<std::uint32_t>(kCounts);
    if (count == 0 || count > sections_[kGaps].size()) fail("a count of points is wrong");
    EdgePoints points(count);
    std::uint32_t edge = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      edge += readGap();
      const int low = take<std::uint8_t>(kLowSteps);
      const int step = 4 * take<std::uint8_t>(kHighSteps) + low;
      if (edge >= kEdgeCount || low > 3 || step == 0) fail("a point is out of range");
      const auto sample = static_cast<int>(edge / 3);
      points[i] = EdgePoint({sample & 63, sample >> 6 & 63, sample >> 12},
                            static_cast<int>(edge % 3), step, readNormal());
      const auto sharesEdge = [&](std::uint32_t back) {
        return i >= back && points[i - back].edge() == points[i].edge();
      };
      if (sharesEdge(1) && (points[i - 1].step() >= step || sharesEdge(kMaxPointsOnEdge))) {
        fail("the points of an edge are out of order, or too many");
      }
    }
    return share(std::move(points));
  }

  void finish() const {
    for (const std::string_view section : sections_) {
      if (!section.empty()) fail("a section is too long");
    }
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(fmt::format("{}: damaged frame: {}", where_, cause));
  }

  template <class T>
  T take(Section section) {
    if (sections_[section].size() < sizeof(T)) fail("a section is too short");
    const T value = fromBytes<T>(sections_[section]);
    sections_[section].remove_prefix(sizeof(T));
    return value;
  }

  std::uint32_t readGap() {
    std::uint32_t gap = 0;
    for (int shift = 0; shift < 21; shift += 7) {
      const auto byte = take<std::uint8_t>(kGaps);
      gap |= (byte & 0x7fU) << shift;
      if (byte < 0x80) return gap;
    }
    fail("a point is out of range");
  }

  std::uint32_t readNormal() {
    const auto code = take<std::uint8_t>(kNormalCodes);
    if (code < recent_.slots.size()) return recent_.slots[code];
    const auto normal = take<std::uint32_t>(kNormals);
    const auto isLowest = [&](int axis) { return (normal >> 10 * axis & 0x3ff) == 0x200; };
    if (code != RecentNormals::kNew || normal >> 30 != 0 || isLowest(0) || isLowest(1) ||
        isLowest(2)) {
      fail("a normal is out of range");
    }
    return recent_.slots[RecentNormals::slotOf(normal)] = normal;
  }

  std::string_view where_;
  std::array<std::string_view, kSectionCount> sections_;
  RecentNormals recent_;
};

}  // namespace

Frame encodePoints(std::span<const PointsRef> bricks) {
  constexpr std::size_t kMostBytesOfPoint = 4;
  std::size_t count = 0;
  for (const PointsRef& points : bricks) count += points->size();
  thread_local std::array<std::string, kSectionCount> sections;
  std::array<char*, kSectionCount> ends{};
  for (int section = 0; section < kSectionCount; ++section) {
    sections[section].resize(std::max(sections[section].size(), kMostBytesOfPoint * count));
    ends[section] = sections[section].data();
  }
  const auto put = [&](Section section, auto value) {
    std::memcpy(ends[section], &value, sizeof value);
    ends[section] += sizeof value;
  };

  RecentNormals recent;
  for (const PointsRef& points : bricks) {
    put(kCounts, static_cast<std::uint32_t>(points->size()));
    std::uint32_t previous = 0;
    for (const EdgePoint point : *points) {
      const std::uint32_t edge = numberOfEdge(point);
      std::uint32_t gap = edge - std::exchange(previous, edge);
      for (; gap >= 0x80; gap >>= 7) put(kGaps, static_cast<std::uint8_t>(gap | 0x80));
      put(kGaps, static_cast<std::uint8_t>(gap));
      put(kHighSteps, static_cast<std::uint8_t>(point.step() / 4));
      put(kLowSteps, static_cast<std::uint8_t>(point.step() % 4));
      const std::uint32_t normal = point.packedNormal();
      const std::uint8_t slot = RecentNormals::slotOf(normal);
      const bool isNew = std::exchange(recent.slots[slot], normal) != normal;
      put(kNormalCodes, isNew ? RecentNormals::kNew : slot);
      if (isNew) put(kNormals, normal);
    }
  }

  Sizes sizes{};
  std::array<std::string_view, 1 + kSectionCount> parts{bytesOf(sizes)};
  for (int section = 0; section < kSectionCount; ++section) {
    sizes[section] = static_cast<std::uint32_t>(ends[section] - sections[section].data());
    parts[1 + section] = {sections[section].data(), sizes[section]};
  }
  return packFrame(FrameKind::kPoints, parts, static_cast<int>(bricks.size()));
}

void decodePoints(std::string_view payload, std::string_view where, std::span<PointsRef> bricks) {
  PointDecoder decoder(payload, where);
  for (PointsRef& points : bricks) points = decoder.readBrick();
  decoder.finish();
}

}  // namespace voxpipe::svt
