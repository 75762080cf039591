// Along each edge, a set operation on solids is one on intervals. Faces that should coincide differ
// by their rounding, and leave slivers: between two points of an edge, or around a sample.

#include "voxpipe/surface/combine.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/buckets.hpp"

namespace voxpipe {
namespace {

/// The distance from a point's plane, `steps` along its edge.
double depthAt(EdgePoint point, int steps) {
  return std::abs(double{point.normal()[point.axis()]}) * steps / kEdgeSteps;
}

/// A face of the result that nearly touches a sample.
struct Touch {
  std::uint32_t sample;  // As the number of its first edge.
  int operand;
  glm::vec3 normal;
};

class Combiner {
 public:
  Combiner(Boolean operation, const Lattice& a, const Lattice& b, Lattice& result)
      : operation_(operation), operands_{&a, &b}, rest_{a.points, b.points}, result_(result) {}

  void run() {
    combineSamples();
    result_.points.clear();
    while (!rest_[0].empty() || !rest_[1].empty()) combineEdge(std::min(edgeAt(0), edgeAt(1)));
    const std::vector<std::uint32_t> slivers = findSliverSamples();
    if (!slivers.empty()) dissolve(slivers);
  }

 private:
  void combineSamples() {
    result_.box = operands_[0]->box;
    result_.inside.assign([&](int y, int z) {
      return operation_.onBits(operands_[0]->inside.row(y, z), operands_[1]->inside.row(y, z));
    });
  }

  std::uint32_t edgeAt(int operand) const {
    return rest_[operand].empty() ? UINT32_MAX : rest_[operand][0].edge();
  }

  static bool isSliver(EdgePoint from, EdgePoint to) {
    const int steps = to.step() - from.step();
    return areOpposed(from.normal(), to.normal())
               ? depthAt(to, steps) < kCoincidence
               : std::min(depthAt(from, steps), depthAt(to, steps)) < kCoincidence / 2;
  }

  /// Whether the edge barely clips a ridge of one operand, and just misses the same ridge of the
  /// other.
  bool isCrumb(EdgePoint from, EdgePoint to, int source) const {
    const Lattice& other = *operands_[1 - source];
    const int steps = to.step() - from.step();
    if (from.packedNormal() == 0 || to.packedNormal() == 0 ||
        areOpposed(from.normal(), to.normal()) ||
        std::min(depthAt(from, steps), depthAt(to, steps)) >= kCoincidence / 2 ||
        !other.at(to.sample(), to.axis()).empty()) {
      return false;
    }
    bool isNear = false;
    Box{to.sample() - Coord::all(1) + Coord::along(to.axis()), to.sample()}.forEach(
        [&](Coord cube) { isNear |= !other.isBlank(cube); });
    return isNear;
  }

  void combineEdge(std::uint32_t edge) {
    const Coord sample = EdgePoint::sampleOf(edge);
    const auto stepAt = [&](int i) { return edgeAt(i) == edge ? rest_[i][0].step() : kEdgeSteps; };
    std::array isIn{operands_[0]->inside.test(sample), operands_[1]->inside.test(sample)};
    bool isInside = operation_(isIn[0], isIn[1]);
    EdgePoints& points = result_.points;
    std::array<int, 2 * std::size_t{kMaxPointsOnEdge}> sources{};
    std::size_t count = 0;
    for (int step = std::min(stepAt(0), stepAt(1)); step < kEdgeSteps;
         step = std::min(stepAt(0), stepAt(1))) {
      const int source = stepAt(0) == step ? 0 : 1;
      EdgePoint point = rest_[source][0];
      const bool entersSource = !isIn[source];
      for (int i = 0; i < 2; ++i) {
        if (stepAt(i) != step) continue;
        isIn[i] = !isIn[i];
        rest_[i] = rest_[i].subspan(1);
      }
      if (isInside == operation_(isIn[0], isIn[1])) continue;
      isInside = !isInside;
      if (isInside != entersSource) point = point.reversed();
      if (count > 0 && (sources[count - 1] != source ? isSliver(points.back(), point)
                                                     : isCrumb(points.back(), point, source))) {
        points.pop_back();
        --count;
      } else {
        VOXPIPE_ASSERT(count < sources.size());
        points.push_back(point);
        sources[count++] = source;
      }
    }
    if (count == 0) return;
    const EdgePoint first = points[points.size() - count];
    noteTouch(first, sample, first.step(), sources[0]);
    noteTouch(points.back(), sample + Coord::along(first.axis()), kEdgeSteps - points.back().step(),
              sources[count - 1]);
    limitPoints(points, count);
  }

  void noteTouch(EdgePoint point, Coord sample, int steps, int operand) {
    if (depthAt(point, steps) >= kCoincidence) return;
    touches_.push_back({EdgePoint::edgeOf(sample, 0), operand, point.normal()});
  }

  std::vector<std::uint32_t> findSliverSamples() {
    std::ranges::sort(touches_, {}, &Touch::sample);
    std::vector<std::uint32_t> slivers;
    const Box inner = grown(result_.box, -1);
    const auto sampleOf = [](const Touch& touch) { return touch.sample; };
    forEachRun(std::span(touches_), sampleOf, [&](std::span<Touch> run) {
      const bool isSliver = std::ranges::any_of(run, [&](const Touch& a) {
        return std::ranges::any_of(run, [&](const Touch& b) {
          return a.operand != b.operand && areOpposed(a.normal, b.normal);
        });
      });
      if (isSliver && inner.contains(EdgePoint::sampleOf(run[0].sample))) {
        slivers.push_back(run[0].sample);
      }
    });
    return slivers;
  }

  /// Flips each of these samples between inside and outside. The part of each of its edges up to
  /// the nearest point flips with it.
  void dissolve(const std::vector<std::uint32_t>& slivers) {
    result_.index();
    EdgePoints removed;
    EdgePoints added;
    for (const std::uint32_t number : slivers) {
      const Coord sample = EdgePoint::sampleOf(number);
      for (int direction = 0; direction < kDirectionCount; ++direction) {
        const Coord other = sample + stepOf(direction);
        const bool isForward = direction % 2 == 1;
        const Coord start = isForward ? sample : other;
        const std::span<const EdgePoint> run = result_.at(start, direction / 2);
        if (std::ranges::binary_search(slivers, EdgePoint::edgeOf(other, 0)) && run.size() < 2) {
          continue;
        }
        if (run.empty()) {
          added.push_back(cutPoint(start, direction / 2, result_.inside.test(other) != isForward));
        } else {
          removed.push_back(isForward ? run.front() : run.back());
        }
      }
    }
    for (const std::uint32_t number : slivers) result_.inside.flip(EdgePoint::sampleOf(number));
    std::ranges::sort(removed);
    std::erase_if(result_.points,
                  [&](EdgePoint point) { return std::ranges::binary_search(removed, point); });
    result_.add(std::move(added));
  }

  Boolean operation_;
  std::array<const Lattice*, 2> operands_;
  std::array<std::span<const EdgePoint>, 2> rest_;
  Lattice& result_;
  std::vector<Touch> touches_;
};

}  // namespace

void combine(Boolean operation, const Lattice& a, const Lattice& b, Lattice& result) {
  VOXPIPE_ASSERT(a.box == b.box);
  VOXPIPE_ASSERT(&result != &a && &result != &b);
  // What is outside both operands must stay outside, or the result would have no bounds.
  VOXPIPE_ASSERT(!operation(false, false));
  Combiner(operation, a, b, result).run();
}

}  // namespace voxpipe
