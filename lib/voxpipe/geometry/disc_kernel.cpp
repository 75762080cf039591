// DiscTree::findAll: a packet of points goes through the tree together, one point in each lane.

#include "voxpipe/core/simd_dispatch.hpp"
#include "voxpipe/geometry/disc_tree.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "voxpipe/core/lanes.inl"

HWY_BEFORE_NAMESPACE();
namespace voxpipe::HWY_NAMESPACE {
namespace {

constexpr std::size_t kSize = DiscTree::kPacketSize;
constexpr hn::CappedTag<float, kSize> kFloat;
constexpr std::size_t kWidth = hn::MaxLanes(kFloat);
using Floats = hn::Vec<decltype(kFloat)>;

struct alignas(64) Lanes : std::array<float, kSize> {
  HWY_INLINE Floats load(std::size_t first) const { return hn::Load(kFloat, data() + first); }
  HWY_INLINE void store(std::size_t first, Floats values) {
    hn::Store(values, kFloat, data() + first);
  }
};

struct Floats3 {
  Floats x;
  Floats y;
  Floats z;
};

HWY_INLINE Floats each(float value) { return hn::Set(kFloat, value); }
HWY_INLINE Floats3 minus(const Floats3& a, const glm::vec3& b) {
  return {a.x - each(b.x), a.y - each(b.y), a.z - each(b.z)};
}
HWY_INLINE Floats along(const Floats3& a, const glm::vec3& b) {
  return a.x * each(b.x) + a.y * each(b.y) + a.z * each(b.z);
}
HWY_INLINE Floats squared(const Floats3& a) { return a.x * a.x + a.y * a.y + a.z * a.z; }
HWY_INLINE Floats positive(Floats value) { return hn::Max(value, each(0)); }

class Packet {
 public:
  Packet(const DiscTree& tree, std::span<const glm::vec3> points, float slack,
         std::span<DiscTree::Nearest> nearest)
      : tree_(tree), slack_(slack), nearest_(nearest) {
    for (std::size_t i = 0; i < kSize; ++i) {
      const glm::vec3& point = points[std::min(i, points.size() - 1)];
      for (int axis = 0; axis < 3; ++axis) points_[axis][i] = point[axis];
      const glm::vec3 offset = i < points.size() ? point - nearest[i].place : glm::vec3(0);
      least_[i] = std::min(glm::dot(offset, offset), 1e30F);
    }
    updateLimits();
  }

  void search() {
    std::array<Pending, DiscTree::kMostPending> stack;
    std::size_t size = 0;
    stack[size++] = {{}, tree_.root(), 0};
    while (size > 0) {
      const Pending& top = stack[--size];
      if (!isWanted(top.bounds)) continue;
      const DiscTree::Branch branch = top.branch;
      if (branch.count > 0) {
        for (std::uint32_t i = 0; i < branch.count; ++i) {
          visitTriangle(branch.part, branch.first + i);
        }
        updateLimits();
        continue;
      }
      const DiscTree::Node& node = tree_.nodes()[branch.first];
      const std::size_t bottom = size;
      for (std::size_t lane = 0; lane < 4; ++lane) {
        const Pending child = pendingOf(node, lane);
        if (!isWanted(child.bounds)) continue;
        std::size_t place = size++;
        for (; place > bottom && stack[place - 1].rank <= child.rank; --place) {
          stack[place] = stack[place - 1];
        }
        stack[place] = child;
      }
    }
  }

 private:
  struct Pending {
    Lanes bounds;
    DiscTree::Branch branch;
    float rank;
  };

  HWY_INLINE Floats3 pointsAt(std::size_t first) const {
    return {points_[0].load(first), points_[1].load(first), points_[2].load(first)};
  }

  HWY_INLINE bool isWanted(const Lanes& bounds) const {
    bool isAny = false;
    for (std::size_t i = 0; i < kSize; i += kWidth) {
      isAny |= !hn::AllFalse(kFloat, bounds.load(i) < limits_.load(i));
    }
    return isAny;
  }

  HWY_INLINE void updateLimits() {
    for (std::size_t i = 0; i < kSize; i += kWidth) {
      const Floats distance = positive(hn::Sqrt(least_.load(i)) - each(slack_));
      limits_.store(i, distance * distance);
    }
  }

  HWY_INLINE Pending pendingOf(const DiscTree::Node& node, std::size_t lane) const {
    const auto of = [&](const FourPoints& four) {
      return glm::vec3(four[0][lane], four[1][lane], four[2][lane]);
    };
    Pending pending;
    for (std::size_t i = 0; i < kSize; i += kWidth) {
      const Floats3 offset = minus(pointsAt(i), of(node.centres));
      const Floats height = along(offset, of(node.normals));
      const Floats beyond = positive(hn::Abs(height) - each(node.halfHeights[lane]));
      const Floats aside =
          positive(hn::Sqrt(positive(squared(offset) - height * height)) - each(node.radii[lane]));
      pending.bounds.store(i, beyond * beyond + aside * aside);
    }
    pending.branch = node.branches[lane];
    pending.rank = pending.bounds[0] + pending.bounds[kSize / 2];
    return pending;
  }

  HWY_INLINE void visitTriangle(std::uint32_t partIndex, std::uint32_t index) {
    const DiscTree::Part& part = tree_.parts()[partIndex];
    const Corners& corners = part.triangles[index];
    const std::array at{part.vertices[corners[0]], part.vertices[corners[1]],
                        part.vertices[corners[2]]};
    const std::array sides{at[1] - at[0], at[2] - at[1], at[0] - at[2]};
    const glm::vec3 normal = glm::cross(sides[0], sides[1]);
    const float area = glm::dot(normal, normal);
    for (std::size_t first = 0; first < kSize; first += kWidth) {
      const Floats3 points = pointsAt(first);
      Floats least = each(1e30F);
      Floats depth = each(area > 1e-20F ? 1 : -1);
      for (std::size_t i = 0; i < 3; ++i) {
        const Floats3 offset = minus(points, at[i]);
        const glm::vec3& side = sides[i];
        const Floats share = hn::Min(
            positive(along(offset, side) * each(1 / (glm::dot(side, side) + 1e-20F))), each(1));
        least = hn::Min(least,
                        squared({offset.x - share * each(side.x), offset.y - share * each(side.y),
                                 offset.z - share * each(side.z)}));
        depth = hn::Min(depth, along(offset, glm::cross(normal, side)));
      }
      const Floats height = along(minus(points, at[0]), normal);
      least = hn::IfThenElse(depth < each(0), least, height * height * each(1 / (area + 1e-30F)));
      const auto isNearer = least < least_.load(first);
      least_.store(first, hn::Min(least, least_.load(first)));
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(kFloat, isNearer, bits.data());
      for (unsigned lanes = bits[0] | bits[1] << 8; lanes != 0; lanes &= lanes - 1) {
        DiscTree::Nearest& own = nearest_[first + std::countr_zero(lanes)];
        own.part = partIndex;
        own.triangle = index;
      }
    }
  }

  const DiscTree& tree_;
  float slack_;
  std::span<DiscTree::Nearest> nearest_;
  std::array<Lanes, 3> points_;
  Lanes least_;  // Squared, as the limits are. Zero in a spare lane, which so finds nothing.
  Lanes limits_;
};

/// Sets only the part and triangle of each.
void searchPacket(const DiscTree& tree, std::span<const glm::vec3> points, float slack,
                  std::span<DiscTree::Nearest> nearest) {
  Packet(tree, points, slack, nearest).search();
}

}  // namespace
}  // namespace voxpipe::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace voxpipe {

void DiscTree::findAll(std::span<const glm::vec3> points, float slack,
                       std::span<Nearest> nearest) const {
  if (empty() || points.empty()) return;
  VOXPIPE_DISPATCH(searchPacket)(*this, points, slack, nearest);
  for (std::size_t i = 0; i < points.size(); i += 4) {
    placeOnTriangles(points.subspan(i), nearest.subspan(i));
  }
}

}  // namespace voxpipe
#endif
