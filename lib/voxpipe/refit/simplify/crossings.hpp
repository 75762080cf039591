#pragma once

#include <span>

#include "voxpipe/geometry/box_tree.hpp"
#include "voxpipe/refit/common/triangle_mesh.hpp"

namespace voxpipe::refit {

/// A triangle of a mesh, or one that it might get.
struct Facet {
  Corners vertices;
  TriangleCorners corners;

  FloatBox box() const;
};

/// Whether they meet anywhere but in the vertices and side that they share, or all but do.
bool cross(const Facet& a, const Facet& b);

/// The boxes of a mesh's triangles in a binary tree, which follows the mesh as it is edited.
class MovingBoxes {
 public:
  /// Leaves out the triangles whose first vertex is kNone.
  explicit MovingBoxes(const TriangleMesh& mesh);

  /// The boxes above it only grow.
  void update(std::uint32_t triangle, const FloatBox& box);

  /// Calls `visit(std::uint32_t triangle)` for each whose box meets this one.
  template <class Visit>
  void forEachNear(const FloatBox& box, Visit&& visit) const {
    for (std::size_t i = 0; i < nodes_.size();) {
      const Node& node = nodes_[i];
      const bool meets = node.box.meets(box);
      if (meets && node.triangle != kNone) visit(node.triangle);
      i = meets ? i + 1 : node.end;
    }
  }

 private:
  /// In depth-first order.
  struct Node {
    FloatBox box;
    std::uint32_t end;  // Of its subtree.
    std::uint32_t triangle;
  };

  void build(std::span<const FloatBox> boxes, std::span<const std::uint32_t> items,
             std::span<const std::uint32_t> codes, std::span<const std::uint32_t> triangles,
             std::uint32_t parent);

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> parents_;
  std::vector<std::uint32_t> leaves_;  // For each triangle.
};

/// A closed surface that passes through itself also does so where it faces two ways. So unless it
/// `isThorough`, this looks only at such pairs, which is far quicker.
bool hasCrossing(const TriangleMesh& mesh, bool isThorough);

}  // namespace voxpipe::refit
