#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "voxpipe/core/vector.hpp"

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

/// A bounding volume hierarchy, split along a Morton curve (Lauterbach et al. 2009): quicker to
/// build than to search, which suits a few questions about each item.
class BoxTree {
 public:
  static constexpr float kMiss = std::numeric_limits<float>::infinity();

  BoxTree() = default;
  explicit BoxTree(std::span<const FloatBox> items);

  /// For each slot, its item.
  const std::vector<std::uint32_t>& order() const { return order_; }

  /// Calls `visit(std::uint32_t slot)` for the items in boxes whose `distanceTo(const FloatBox&)`
  /// is below `limit`, nearer boxes first. `visit` may lower the limit.
  template <class DistanceTo, class Visit>
  void search(const float& limit, DistanceTo&& distanceTo, Visit&& visit) const {
    struct Pending {
      std::uint32_t node;
      float distance;
    };
    std::array<Pending, kMostLevels + 1> stack;
    std::size_t size = 0;
    if (!nodes_.empty()) stack[size++] = {0, distanceTo(nodes_[0].box)};
    while (size > 0) {
      const Pending top = stack[--size];
      if (!(top.distance < limit)) continue;
      const Node& node = nodes_[top.node];
      for (std::uint32_t i = 0; i < node.count; ++i) visit(node.first + i);
      if (node.count > 0) continue;
      Pending near{top.node + 1, distanceTo(nodes_[top.node + 1].box)};
      Pending far{node.first, distanceTo(nodes_[node.first].box)};
      if (far.distance < near.distance) std::swap(near, far);
      if (far.distance < limit) stack[size++] = far;
      if (near.distance < limit) stack[size++] = near;
    }
  }

 private:
  /// One for each bit of a code, and of a count of equal codes.
  static constexpr int kMostLevels = 64;

  /// A leaf has `count` slots from `first`. Any other has the next node and `first` as children.
  struct Node {
    FloatBox box;
    std::uint32_t first;
    std::uint32_t count;
  };

  FloatBox build(std::span<const FloatBox> items, std::span<const std::uint32_t> codes,
                 std::uint32_t first);

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> order_;
};

}  // namespace voxpipe
