#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "voxpipe/geometry/four.hpp"

namespace voxpipe {

/// Empty by default.
struct FloatBox {
  glm::vec3 low{std::numeric_limits<float>::infinity()};
  glm::vec3 high{-std::numeric_limits<float>::infinity()};

  void add(const glm::vec3& point) { add(FloatBox{point, point}); }
  void add(const FloatBox& other) {
    *this = {glm::min(low, other.low), glm::max(high, other.high)};
  }

  bool meets(const FloatBox& other) const {
    const glm::vec3 gap = glm::max(low - other.high, other.low - high);
    return gap.x <= 0 && gap.y <= 0 && gap.z <= 0;
  }
};

struct FourBoxes {
  FourPoints low;
  FourPoints high;

  auto meet(const FourBoxes& others) const {
    Four gap{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      gap = greater(gap, greater(low[axis] - others.high[axis], others.low[axis] - high[axis]));
    }
    return gap <= 0;
  }
};

/// A bounding volume hierarchy of four branches, split along a Morton curve (Lauterbach et al.
/// 2009): quicker to build than to search, which suits a few questions about each item.
class BoxTree {
 public:
  static constexpr float kMiss = std::numeric_limits<float>::infinity();

  /// From one to four slots.
  struct Leaf {
    std::uint32_t first;
    std::uint32_t count;
  };

  BoxTree() = default;
  explicit BoxTree(std::span<const FloatBox> items);

  /// For each slot, its item.
  const std::vector<std::uint32_t>& order() const { return order_; }

  /// Calls `visit(Leaf)` for the leaves whose `Four distancesTo(const FourBoxes&)` is below
  /// `limit`, nearer boxes first. `visit` may lower the limit.
  template <class DistancesTo, class Visit>
  void search(const float& limit, DistancesTo&& distancesTo, Visit&& visit) const {
    struct Pending {
      Branch branch;
      float distance;
    };
    std::array<Pending, 3 * kMostLevels + 1> stack;
    std::size_t size = 0;
    if (!nodes_.empty()) stack[size++] = {{0, 0}, 0};
    while (size > 0) {
      const Pending top = stack[--size];
      if (!(top.distance < limit)) continue;
      if (top.branch.count > 0) {
        visit(top.branch);
        continue;
      }
      const Node& node = nodes_[top.branch.first];
      const Four distances = distancesTo(node.boxes);
      const std::size_t bottom = size;
      for (unsigned lanes = bitsOf(distances < limit) & node.lanes; lanes != 0;
           lanes &= lanes - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
        std::size_t place = size++;
        for (; place > bottom && stack[place - 1].distance <= distances[lane]; --place) {
          stack[place] = stack[place - 1];
        }
        stack[place] = {node.branches[lane], distances[lane]};
      }
    }
  }

  template <class Visit>
  void forEachLeaf(Visit&& visit) const {
    search(
        kMiss, [](const FourBoxes& /*boxes*/) { return Four{}; }, visit);
  }

 private:
  /// One for each bit of a code, and of a count of equal codes.
  static constexpr int kMostLevels = 64;

  /// With a count of 0, it is the node `first`.
  using Branch = Leaf;

  struct Node {
    FourBoxes boxes;
    std::array<Branch, 4> branches;
    unsigned lanes;  // A bit for each branch in use.
  };

  FloatBox build(std::span<const FloatBox> items, std::span<const std::uint32_t> codes, Leaf slots);

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> order_;
};

}  // namespace voxpipe
