#include "voxpipe/surface/cutter_wires.hpp"

#include "voxpipe/core/buckets.hpp"

namespace voxpipe {
namespace {

class WireRemover {
 public:
  bool run(Lattice& cutter, const Lattice& body) {
    cutter_ = &cutter;
    body_ = &body;
    findWireSamples();
    kept_.clear();
    forEachEdge([&](std::span<const EdgePoint> run, Coord start, Coord end) {
      keepPointsOf(run, start, end);
    });
    cutter.points.swap(kept_);
    cutter.inside.assign(
        [&](int y, int z) { return cutter.inside.row(y, z) & ~inWire_.row(y, z); });
    cutter.index();
    cutter.closeCuts();
    return meetsBody();
  }

 private:
  /// Calls `visit` with the points of each edge of the cutter that has some, and with its two ends.
  template <class Visit>
  void forEachEdge(Visit&& visit) const {
    const auto edgeOf = [](EdgePoint point) { return point.edge(); };
    forEachRun(std::span(cutter_->points), edgeOf, [&](std::span<EdgePoint> run) {
      visit(run, run[0].sample(), run[0].sample() + Coord::along(run[0].axis()));
    });
  }

  bool isOnWire(EdgePoint point) const {
    return point.isRound() &&
           std::ranges::none_of(body_->at(point.sample(), point.axis()), &EdgePoint::isRound);
  }

  /// A sample is in a wire if the nearest point on each of its crossed edges is on one.
  void findWireSamples() {
    inWire_.clear();
    inOther_.clear();
    forEachEdge([&](std::span<const EdgePoint> run, Coord start, Coord end) {
      (isOnWire(run.front()) ? inWire_ : inOther_).set(start);
      (isOnWire(run.back()) ? inWire_ : inOther_).set(end);
    });
    inWire_.assign([&](int y, int z) {
      return inWire_.row(y, z) & ~inOther_.row(y, z) & cutter_->inside.row(y, z);
    });
  }

  /// Goes through the solid stretches of one edge, and keeps those that are not wire.
  void keepPointsOf(std::span<const EdgePoint> run, Coord start, Coord end) {
    if (cutter_->inside.test(start)) {
      if (!inWire_.test(start)) kept_.push_back(run[0]);
      run = run.subspan(1);
    }
    for (; run.size() >= 2; run = run.subspan(2)) {
      if (!isOnWire(run[0]) || !isOnWire(run[1])) kept_.insert(kept_.end(), {run[0], run[1]});
    }
    if (!run.empty() && !inWire_.test(end)) kept_.push_back(run[0]);
  }

  bool meetsBody() const {
    bool meets = false;
    const auto shared = [&](int y, int z) {
      return inWire_.row(y, z) & (body_->inside.row(y, z) | body_->crossed(0).row(y, z) |
                                  body_->crossed(1).row(y, z) | body_->crossed(2).row(y, z));
    };
    Samples::forEach(kBrickSamples, shared, [&](Coord /*sample*/) { meets = true; });
    return meets;
  }

  Lattice* cutter_ = nullptr;
  const Lattice* body_ = nullptr;
  Samples inWire_;
  Samples inOther_;
  EdgePoints kept_;
};

}  // namespace

bool dropWires(Lattice& cutter, const Lattice& body) {
  return std::ranges::any_of(cutter.points, &EdgePoint::isRound) &&
         threadScratch<WireRemover>().run(cutter, body);
}

}  // namespace voxpipe
