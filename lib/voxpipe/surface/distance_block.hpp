#pragma once

#include "voxpipe/geometry/box_tree.hpp"
#include "voxpipe/surface/distance.hpp"

namespace voxpipe {

/// The signed distances at a cube of samples. One thread's memory.
class DistanceBlock {
 public:
  /// Beyond `band` cells, only the sign need be right.
  void measure(const SurfaceDistance& distance, Coord corner, Coord sides, float band);

  /// In cells; `sample` counts from the corner.
  float at(Coord sample) const { return entries_[indexOf(sample)].distance; }

 private:
  struct Entry {
    float distance;
    glm::vec3 gradient;
  };

  std::size_t indexOf(Coord at) const {
    return (static_cast<std::size_t>(at.z) * counts_.y + at.y) * counts_.x + at.x;
  }
  void halve(Coord strides, int axis);
  /// Measures the samples in doubtful_.
  void ask(SurfaceDistance::Probe& probe);

  Coord corner_;
  Coord counts_;
  float band_ = 0;
  std::vector<Entry> entries_;
  std::vector<FloatBox> doubtful_;  // Each is a point.
};

}  // namespace voxpipe
