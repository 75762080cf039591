#pragma once

#include "voxpipe/geometry/disc_tree.hpp"
#include "voxpipe/refit/common/triangle_mesh.hpp"

namespace voxpipe::refit {

/// Finds the nearest places on a mesh. Any number of threads may share one.
class MeshIndex {
 public:
  /// The mesh is not empty, and must outlive the index.
  explicit MeshIndex(const TriangleMesh& mesh);

  const TriangleMesh& mesh() const { return mesh_; }

  struct Nearest {
    Vec3 place;
    std::uint32_t triangle;
  };

  /// For one thread. Each question is quicker for being near the last.
  class Finder {
   public:
    explicit Finder(const MeshIndex& index) : index_(index) {}

    /// For up to DiscTree::kPacketSize points. The result is valid until the next call.
    std::span<const Nearest> find(std::span<const Vec3> points);

   private:
    const MeshIndex& index_;
    DiscTree::Nearest last_;
    std::array<Nearest, DiscTree::kPacketSize> found_{};
  };

  /// For any number of points, in parallel. It is quickest if successive ones lie together.
  std::vector<Nearest> findAll(std::span<const Vec3> points) const;

 private:
  const TriangleMesh& mesh_;
  /// The tree works in floats, so its places count from this point of the mesh.
  Vec3 middle_;
  DiscTree tree_;
};

}  // namespace voxpipe::refit
