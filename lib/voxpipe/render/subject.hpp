#pragma once

#include <memory>

#include "voxpipe/render/ray_caster.hpp"

namespace voxpipe {

/// What a ray from the camera meets.
struct Spot {
  double distance;
  /// Of unit length, and toward the camera unless the surface is all but edge-on.
  Vec3 normal;
  Color color;
  /// Where a ray for ambient occlusion starts, clear of the surface.
  Vec3 above;
};

/// A model as rays see it, in grid space. Any number of threads may share one.
class Subject {
 public:
  virtual ~Subject() = default;
  virtual std::optional<Spot> see(const Ray& ray) const = 0;
  /// How far the ray goes before it is stopped, if it is.
  virtual std::optional<double> distanceToBlocker(const Ray& ray) const = 0;
};

// For both kinds, the tree must outlive the subject. `bounds` are those of its voxels, and
// `visible` is the part of them that a cut leaves.

std::unique_ptr<Subject> makeBlockSubject(const Tree& tree, const Box& bounds, const Box& visible);

/// The tree must have Channel::kSurface.
std::unique_ptr<Subject> makeSmoothSubject(const Tree& tree, const Box& bounds, const Box& visible);

}  // namespace voxpipe
