#include "voxpipe/surface/field.hpp"

#include <cmath>

#include "voxpipe/core/cancel.hpp"
#include "voxpipe/core/cancel_loops.hpp"

namespace voxpipe {
namespace {

/// An edge can have a point only if one of its ends is this near to the surface.
constexpr double kNear = 0.51;
/// Gradients that agree this well, about 3.6 degrees, have no crease between them.
constexpr double kSameDirection = 0.998;
constexpr int kMostSplits = 7;

/// Where the cubic with these ends and slopes is zero, from 0 to 1; the ends differ in sign.
double rootOfCubic(double from, double to, double fromSlope, double toSlope) {
  const double rise = to - from;
  double t = -from / rise;
  for (int i = 0; i < 3; ++i) {
    const double bend = t * (1 - t) * ((fromSlope - rise) * (1 - t) - (toSlope - rise) * t);
    // Where the edge grazes the surface, a full step would overshoot.
    const double slope = std::copysign(std::abs(rise) + std::abs(fromSlope - toSlope) / 2, rise);
    t = std::clamp(t - (from + t * rise + bend) / slope, 0.0, 1.0);
  }
  return t;
}

}  // namespace

void FieldSampler::start(const Field& field, const Box& box, Lattice& lattice) {
  field_ = &field;
  lattice_ = &lattice;
  lattice.box = box;
  lattice.inside.clear();
  lattice.points.clear();
  isKnown_.clear();
  values_.clear();
  near_.clear();
}

FieldValue FieldSampler::valueAt(Coord sample) {
  if (isKnown_.test(sample)) return values_[numbers_[sample]];
  isKnown_.set(sample);
  numbers_[sample] = static_cast<std::uint32_t>(values_.size());
  const FieldValue value = values_.emplace_back((*field_)(toVec3(sample)));
  if (value.distance < 0) lattice_->inside.set(sample);
  if (std::abs(value.distance) < kNear) near_.push_back(sample);
  return value;
}

void FieldSampler::visit(Coord sample) {
  if (lattice_->box.contains(sample)) valueAt(sample);
}

void FieldSampler::visitAll(const Box& samples) {
  const Coord middle = (samples.min + samples.max + Coord::all(1)) >> 1;
  const double distance = valueAt(middle).distance;
  if (std::abs(distance) > glm::length(toVec3(middle - samples.min)) + kNear) {
    if (distance > 0) return;
    Box{{0, samples.min.y, samples.min.z}, {0, samples.max.y, samples.max.z}}.forEach(
        [&](Coord at) {
          lattice_->inside.row(at.y, at.z) |= Samples::span(samples.min.x, samples.max.x);
        });
  } else if (const Coord span = samples.max - samples.min;
             std::max({span.x, span.y, span.z}) <= 2) {
    samples.forEach([&](Coord sample) {
      if (std::abs(distance) <= glm::length(toVec3(sample - middle)) + kNear) {
        valueAt(sample);
      } else if (distance < 0) {
        lattice_->inside.set(sample);
      }
    });
  } else {
    throwIfCancelled();
    for (int corner = 0; corner < 8; ++corner) {
      Box part = samples;
      for (int axis = 0; axis < 3; ++axis) {
        // A multiple of three, so that the parts end as cubes around one sample.
        const int cut = samples.min[axis] + 3 * ((span[axis] + 6) / 6);
        if ((corner >> axis & 1) != 0) {
          part.min[axis] = cut;
        } else {
          part.max[axis] = std::min(part.max[axis], cut - 1);
        }
      }
      if (!part.empty()) visitAll(part);
    }
  }
}

void FieldSampler::addPoint(Coord sample, int axis, double along, const Vec3& normal) {
  EdgePoints& points = lattice_->points;
  const EdgePoint point(
      sample, axis,
      std::clamp(static_cast<int>(std::lround(along * kEdgeSteps)), 1, kEdgeSteps - 1),
      packNormal(normal));
  if (!points.empty() && points.back().edge() == point.edge() &&
      points.back().step() == point.step()) {
    points.pop_back();
  } else {
    points.push_back(point);
  }
}

void FieldSampler::search(Coord sample, int axis, const Probe& from, const Probe& to, int depth) {
  const double length = to.along - from.along;
  const double a = from.value.distance;
  const double b = to.value.distance;
  const double slopeA = from.value.gradient[axis] * length;
  const double slopeB = to.value.gradient[axis] * length;
  const bool changes = (a < 0) != (b < 0);
  const bool isSmooth = glm::dot(from.value.gradient, to.value.gradient) > kSameDirection &&
                        std::abs(b - a - (slopeA + slopeB) / 2) < 0.01;
  if (isSmooth || depth == kMostSplits) {
    if (!changes) return;
    const double t = isSmooth ? rootOfCubic(a, b, slopeA, slopeB) : a / (a - b);
    addPoint(sample, axis, from.along + t * length,
             glm::mix(from.value.gradient, to.value.gradient, isSmooth ? t : std::round(t)));
    return;
  }
  if (!changes && std::abs(a + b) >= length) return;

  // A crease lies where the two tangents meet. Splitting a little to the side of it leaves one
  // part that is flat, and one that is short.
  const double meeting = slopeA != slopeB ? (b - a - slopeB) / (slopeA - slopeB) : -1;
  const bool meets = meeting > 0 && meeting < 1;
  if (!changes && meets && (a + meeting * slopeA < 0) == (a < 0)) return;
  const double split = meets ? meeting + (meeting < 0.5 ? 0.02 : -0.02) : 0.5;
  const double along = from.along + length * split;
  const Probe middle{along, (*field_)(toVec3(sample) + toVec3(Coord::along(axis)) * along)};
  search(sample, axis, from, middle, depth + 1);
  search(sample, axis, middle, to, depth + 1);
}

void FieldSampler::finish() {
  // Looking at the other end of an edge may lengthen the list.
  for (std::size_t i = 0; i < near_.size(); ++i) {  // NOLINT(modernize-loop-convert)
    throwIfCancelledAt(i);
    const Coord sample = near_[i];
    const FieldValue own = valueAt(sample);
    for (int direction = 0; direction < kDirectionCount; ++direction) {
      const Coord other = sample + stepOf(direction);
      if (!lattice_->box.contains(other)) continue;
      const FieldValue far = valueAt(other);
      const std::size_t before = lattice_->points.size();
      if (direction % 2 == 1) {
        search(sample, direction / 2, {0, own}, {1, far}, 0);
      } else if (std::abs(far.distance) >= kNear) {
        search(other, direction / 2, {0, far}, {1, own}, 0);
      }
      limitPoints(lattice_->points, lattice_->points.size() - before);
    }
  }
  sortByEdge(lattice_->points);
}

int sideOfCube(const Field& field, Coord corner, int side) {
  const int half = side / 2;
  const double distance = field(toVec3(corner) + static_cast<double>(half)).distance;
  if (std::abs(distance) <= std::sqrt(3.0) * half + kNear) return 0;
  return distance < 0 ? -1 : 1;
}

SurfaceRef surfaceOfField(const std::function<Field()>& makeField, Coord key, bool isWire) {
  const auto cornerOf = [&](int slot) { return (key * 8 + slotCoord(slot)) << kBrickShift; };
  const Field whole = makeField();
  const int regionSide = sideOfCube(whole, key << kRegionShift, 1 << kRegionShift);
  Mask tiles = regionSide < 0 ? kFullMask : kEmptyMask;
  Mask mixed;
  for (int slot = 0; slot < kSlotCount && regionSide == 0; ++slot) {
    const int side = sideOfCube(whole, cornerOf(slot), kBrickSide);
    if (side <= 0) (side < 0 ? tiles : mixed).set(slot);
  }
  return makeSurface(tiles, mixed, [&](int slot) {
    struct Scratch {
      FieldSampler sampler;
      Lattice lattice;
    };
    auto& [sampler, lattice] = threadScratch<Scratch>();
    const Field local = [own = makeField(), corner = toVec3(cornerOf(slot))](const Vec3& point) {
      return own(corner + point);
    };
    sampler.start(local, Box::cube({}, kBrickSide + 1), lattice);
    sampler.visitAll(lattice.box);
    sampler.finish();
    if (isWire) {
      for (EdgePoint& point : lattice.points) point = point.asRound();
    }
    return lattice.store();
  });
}

}  // namespace voxpipe
