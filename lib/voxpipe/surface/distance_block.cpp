// A distance field is smooth but for creases, where two parts of the surface are equally near. So
// it is measured on a coarse lattice, whose steps are then halved along each axis in turn: by a
// cubic where the two ends agree with one, and by measuring where they do not.

#include "voxpipe/surface/distance_block.hpp"

#include "voxpipe/geometry/morton.hpp"

namespace voxpipe {
namespace {

constexpr int kCoarsest = 4;
/// In cells: how far a probe may overstate, and how far a cubic may stray from a line or a
/// parabola.
constexpr float kSlack = 0.008F;
constexpr float kMostCrease = 0.012F;
constexpr float kMostCurve = 0.07F;
constexpr float kMostTwist = 0.03F;

}  // namespace

void DistanceBlock::ask(SurfaceDistance::Probe& probe) {
  const std::vector<std::uint32_t> order = sortByMorton(doubtful_).order;
  std::array<Coord, DiscTree::kPacketSize> samples;
  std::array<FieldValue, DiscTree::kPacketSize> values;
  for (std::size_t first = 0; first < order.size(); first += samples.size()) {
    const std::size_t count = std::min(samples.size(), order.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      const glm::ivec3 at(doubtful_[order[first + i]].low);
      samples[i] = corner_ + Coord{at.x, at.y, at.z};
    }
    probe.measure(std::span(samples).first(count), values);
    for (std::size_t i = 0; i < count; ++i) {
      entries_[indexOf(samples[i] - corner_)] = {static_cast<float>(values[i].distance),
                                                 values[i].gradient};
    }
  }
  doubtful_.clear();
}

void DistanceBlock::halve(Coord strides, int axis) {
  const int half = strides[axis] / 2;
  const std::size_t reach = indexOf(Coord::along(axis, half));
  const auto length = static_cast<float>(strides[axis]);
  const Coord first = Coord::along(axis, half);
  for (int z = first.z; z < counts_.z; z += strides.z) {
    for (int y = first.y; y < counts_.y; y += strides.y) {
      for (int x = first.x; x < counts_.x; x += strides.x) {
        Entry* const middle = &entries_[indexOf({x, y, z})];
        const Entry& a = *(middle - reach);
        const Entry& b = *(middle + reach);
        const float bulge = (a.gradient[axis] - b.gradient[axis]) * length / 8;
        const float twist =
            b.distance - a.distance - (a.gradient[axis] + b.gradient[axis]) * length / 2;
        *middle = {(a.distance + b.distance) / 2 + bulge, (a.gradient + b.gradient) * 0.5F};
        const float nearest = std::min(std::abs(a.distance), std::abs(b.distance));
        if (nearest > band_ + 2 * length) {
          *middle = {a.distance - std::copysign(length / 2, a.distance), glm::vec3(0)};
          continue;
        }
        // Away from the surface, a field can be creased only so that the middle is farther.
        const float outward = middle->distance < 0 ? -bulge : bulge;
        // Close to it, the gradients are those of single triangles, and are trusted less.
        const float agreement = glm::dot(a.gradient, b.gradient);
        const bool isNear = std::abs(middle->distance) < length / 2;
        if (outward < kMostCrease && outward > -(nearest < 1.5F ? kMostCrease : kMostCurve) &&
            std::abs(twist) < kMostTwist && agreement > (isNear ? 0.99F : 0.92F)) {
          continue;
        }
        doubtful_.emplace_back().add(glm::vec3(x, y, z));
      }
    }
  }
}

void DistanceBlock::measure(const SurfaceDistance& distance, Coord corner, Coord sides,
                            float band) {
  doubtful_.clear();  // A job that threw may have left some.
  corner_ = corner;
  band_ = band;
  Coord steps;
  for (int axis = 0; axis < 3; ++axis) steps[axis] = (sides[axis] + kCoarsest - 2) / kCoarsest;
  counts_ = steps * kCoarsest + Coord::all(1);
  entries_.resize(indexOf({0, 0, counts_.z}));
  SurfaceDistance::Probe probe(distance, kSlack);
  Box{{}, steps}.forEach(
      [&](Coord step) { doubtful_.emplace_back().add(toVec3(step * kCoarsest)); });
  ask(probe);
  for (Coord strides = Coord::all(kCoarsest); strides.x > 1;) {
    for (int axis = 2; axis >= 0; --axis) {
      halve(strides, axis);
      ask(probe);
      strides[axis] /= 2;
    }
  }
}

}  // namespace voxpipe
