#pragma once

#include "voxpipe/geometry/disc_tree.hpp"
#include "voxpipe/surface/field.hpp"
#include "voxpipe/tree/accessor.hpp"

namespace voxpipe {

/// In cells: floats hold places within this of each other to 1/500 of a cell.
inline constexpr int kMaxDistanceExtent = 1 << 16;

/// The signed distance from a tree's surface, which for a tree without that channel is an estimate.
class SurfaceDistance {
 public:
  /// Throws Error if the surface is over kMaxDistanceExtent across.
  explicit SurfaceDistance(const Tree& tree);

  bool empty() const { return triangles_.empty(); }
  /// In square cells.
  double area() const { return area_; }
  /// In order, the keys of the regions that may have a sample inside, or within `reach` cells.
  std::vector<Coord> regionsWithin(double reach) const;

  /// For one thread. Each question is quicker for being near the last.
  class Probe {
   public:
    /// Distances may be too long by `slack`.
    Probe(const SurfaceDistance& distance, float slack)
        : distance_(&distance), inside_(distance.inside_), slack_(slack) {}

    /// As a Field.
    FieldValue operator()(const Vec3& point);
    /// Anywhere; sample (i, j, k) is the point (i, j, k).
    Vec3 nearestTo(const Vec3& point);
    /// As a Field for each of up to DiscTree::kPacketSize samples, which had best lie together.
    void measure(std::span<const Coord> samples, std::span<FieldValue> values);
    bool isInside(Coord sample) { return inside_.isSet(sample); }

   private:
    FieldValue valueOf(const Vec3& offset, bool isWithin, const DiscTree::Nearest& nearest) const;
    bool isInsideOnEdge(const Vec3& point, const Vec3& floor);

    const SurfaceDistance* distance_;
    ReadAccessor inside_;
    float slack_;
    DiscTree::Nearest last_;
  };

 private:
  DiscTree index();

  Tree tree_;
  Tree inside_;
  Vec3 middle_{0};
  double area_ = 0;
  DiscTree triangles_;
};

}  // namespace voxpipe
