#pragma once

#include <span>
#include <vector>

#include "voxpipe/geometry/four.hpp"
#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// Finds the nearest point of many small triangles. Its bounds are discs that lie along the
/// surface, so unlike boxes they stay tight when seen from afar, and the time does not grow with
/// the distance.
class DiscTree {
 public:
  /// Triangles that lie close together.
  struct Part {
    std::vector<glm::vec3> vertices;
    std::vector<Corners> triangles;
    /// Set by the tree, which reorders them: the place that each had.
    std::vector<std::uint32_t> given{};
  };

  struct Nearest {
    glm::vec3 place{std::numeric_limits<float>::max()};
    std::uint32_t part = 0;
    std::uint32_t triangle = 0;
  };

  /// No part is empty.
  explicit DiscTree(std::vector<Part> parts);

  bool empty() const { return parts_.empty(); }

  /// Replaces `nearest` if there is a point that is nearer by more than `slack`. So the answer for
  /// a place close by makes it quicker.
  void find(const glm::vec3& point, float slack, Nearest& nearest) const;

  std::uint32_t givenNumberOf(const Nearest& nearest) const {
    return parts_[nearest.part].given[nearest.triangle];
  }

  /// Of unit length, toward the front.
  Vec3 normalOf(const Nearest& nearest) const;

  static constexpr std::size_t kPacketSize = 16;
  /// As find for each of up to kPacketSize points, and several times quicker if they lie together.
  /// Each starts from what `nearest` holds for it.
  void findAll(std::span<const glm::vec3> points, float slack, std::span<Nearest> nearest) const;

  // For the kernel.

  struct Disc {
    glm::vec3 centre;
    glm::vec3 normal;
    float radius;
    float halfHeight;
    glm::vec3 area;  // The sum of the area vectors in it.
  };

  /// With a count of 0, it is the node `first`; else triangles of the part.
  struct Branch {
    std::uint32_t first;
    std::uint32_t count : 3;
    std::uint32_t part : 29;
  };

  struct Node {
    FourPoints centres{};
    FourPoints normals{};
    Four radii{};
    Four halfHeights = Four{} - 1e18F;  // So an unused lane is out of reach.
    std::array<Branch, 4> branches{};

    void set(std::size_t lane, const Disc& disc, Branch branch);
  };

  /// Two trees, each with a level for every bit of a code and of a count of equal codes.
  static constexpr std::size_t kMostPending = 2 * 3 * 64 + 1;

  const std::vector<Part>& parts() const { return parts_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  Branch root() const { return root_; }

 private:
  struct Subtree {
    Disc disc;
    Branch branch;
  };

  template <class Bound, class MakeLeaf>
  static Subtree build(std::span<const std::uint32_t> codes, std::uint32_t first, std::uint32_t end,
                       std::uint32_t mostInLeaf, const Bound& bound, const MakeLeaf& makeLeaf,
                       std::vector<Node>& nodes);
  template <class ForEachPoint>
  static Disc discAround(const glm::vec3& area, const ForEachPoint& forEachPoint);
  Subtree buildPart(std::uint32_t index, std::vector<Node>& nodes);
  /// For the first four points at most.
  void placeOnTriangles(std::span<const glm::vec3> points, std::span<Nearest> nearest) const;
  void visitLeaf(Branch leaf, const glm::vec3& point, float& least, Nearest& nearest) const;

  std::vector<Part> parts_;
  std::vector<Node> nodes_;
  Branch root_{};
};

}  // namespace voxpipe
