#pragma once

#include "voxpipe/geometry/disc_tree.hpp"
#include "voxpipe/refit/common/triangle_mesh.hpp"
#include "voxpipe/tree/accessor.hpp"

namespace voxpipe::refit {

/// What a simplified mesh stands for: a finer mesh of the same tree, and that tree's voxels.
class Detail {
 public:
  /// Both must outlive it. The mesh is not empty.
  Detail(const TriangleMesh& fine, const Tree& tree, double creaseDegrees);

  struct Sample {
    Vec3 place;
    Vec3 normal;
    Value
        value;  // The colour and normal are blended between voxels; the rest is the nearest one's.
  };

  /// For one thread.
  class Reader {
   public:
    explicit Reader(const Detail& detail) : detail_(detail), voxels_(detail.tree_) {}

    /// At the nearest places to up to DiscTree::kPacketSize points, which had best lie together.
    void read(std::span<const Vec3> points, std::span<Sample> samples);

   private:
    Value valueAt(const Vec3& place, const Vec3& facing);
    /// Of the voxels around `place` that lie on the surface, if any does.
    std::optional<Value> blendAt(const Vec3& place, const Vec3& facing);

    const Detail& detail_;
    ReadAccessor voxels_;
    DiscTree::Nearest last_;
  };

 private:
  const TriangleMesh& fine_;
  const Tree& tree_;
  Vec3 middle_;
  double creaseCosine_;
  std::vector<glm::vec3> normals_;
  DiscTree index_;
};

}  // namespace voxpipe::refit
