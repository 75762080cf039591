#pragma once

#include "voxpipe/refit/common/mesh_index.hpp"
#include "voxpipe/surface/surface_values.hpp"

namespace voxpipe::refit {

/// What a simplified mesh stands for: a finer mesh of the same tree, and that tree's voxels.
class Detail {
 public:
  /// Both must outlive it. The mesh is not empty.
  Detail(const TriangleMesh& fine, const Tree& tree, double creaseDegrees);

  struct Sample {
    Vec3 place;
    Vec3 normal;
    Value value;
  };

  /// For one thread.
  class Reader {
   public:
    explicit Reader(const Detail& detail)
        : detail_(detail), values_(detail.tree_), finder_(detail.index_) {}

    /// At the nearest places to up to DiscTree::kPacketSize points, which had best lie together.
    void read(std::span<const Vec3> points, std::span<Sample> samples);

   private:
    const Detail& detail_;
    SurfaceValues values_;
    MeshIndex::Finder finder_;
  };

 private:
  const TriangleMesh& fine_;
  const Tree& tree_;
  double creaseCosine_;
  std::vector<glm::vec3> normals_;
  MeshIndex index_;
};

}  // namespace voxpipe::refit
