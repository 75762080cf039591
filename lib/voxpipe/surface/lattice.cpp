#include "voxpipe/surface/lattice.hpp"

#include "voxpipe/core/assert.hpp"
#include "voxpipe/core/buckets.hpp"

namespace voxpipe {
namespace {

bool hasEdge(const Box& box, Coord sample, int axis) {
  return box.contains(sample) && sample[axis] < box.max[axis];
}

}  // namespace

EdgePoint cutPoint(Coord sample, int axis, bool facesForward) {
  VOXPIPE_ASSERT(axis >= 0 && axis < 3);
  const std::uint32_t forward = 511U << 10 * axis;
  return {sample, axis, kEdgeSteps / 2, facesForward ? forward : reversedNormal(forward)};
}

void limitPoints(EdgePoints& points, std::size_t count) {
  VOXPIPE_ASSERT(count <= points.size());
  VOXPIPE_ASSERT(count == 0 || points[points.size() - count].edge() == points.back().edge());
  for (; count > kMaxPointsOnEdge; count -= 2) {
    auto narrowest = points.end() - 2;
    for (auto it = points.end() - static_cast<std::ptrdiff_t>(count); it + 1 != points.end();
         ++it) {
      if (it[1].step() - it[0].step() < narrowest[1].step() - narrowest[0].step()) narrowest = it;
    }
    points.erase(narrowest, narrowest + 2);
  }
}

void sortByEdge(EdgePoints& points) {
  thread_local EdgePoints spare;
  sortByEdge(points, spare, [](EdgePoint point) { return point.edge(); });
}

void Lattice::load(const SurfaceAround& surface, int slot, int margin) {
  VOXPIPE_ASSERT(margin >= 0 && margin < Samples::kMargin);
  VOXPIPE_ASSERT(slot >= 0 && slot < kSlotCount);
  box = grown(kBrickSamples, margin);
  inside.load(surface.inside().around(slot));
  points.clear();
  Box::cube(Coord::all(-1), 3).forEach([&](Coord offset) {
    const Coord corner = offset << kBrickShift;
    const Box wanted{box.min - corner, box.max - corner};
    const std::span<const EdgePoint> all = surface.points(slotCoord(slot) + offset);
    const EdgePoint first({0, 0, std::max(wanted.min.z, 0)}, 0, 0, 0);
    for (auto it = std::ranges::lower_bound(all, first); it != all.end(); ++it) {
      const Coord sample = it->sample();
      if (sample.z > wanted.max.z) break;
      if (offset == Coord{} || hasEdge(wanted, sample, it->axis())) {
        points.push_back(it->movedBy(corner));
      }
    }
  });
  sortByEdge(points);
  index();
  closeCuts();
}

void Lattice::index() {
  VOXPIPE_ASSERT(std::ranges::is_sorted(points, {}, &EdgePoint::edge));
  for (Samples& samples : crossed_) samples.clear();
  for (auto number = static_cast<std::uint32_t>(points.size()); number-- > 0;) {
    const Coord sample = points[number].sample();
    crossed_[points[number].axis()].set(sample);
    first_[sample] = number;
  }
}

void Lattice::closeCuts() {
  EdgePoints added;
  std::vector<std::uint32_t> mended;
  const auto edgeOf = [](EdgePoint point) { return point.edge(); };
  forEachRun(std::span(points), edgeOf, [&](std::span<EdgePoint> run) {
    const Coord sample = run[0].sample();
    const int axis = run[0].axis();
    bool isInside = inside.test(sample);
    if ((isInside != inside.test(sample + Coord::along(axis))) == (run.size() % 2 == 1)) return;
    mended.push_back(run[0].edge());
    const std::size_t start = added.size();
    auto point = run.begin();
    for (; point != run.end() && point->step() < kEdgeSteps / 2; ++point) {
      added.push_back(*point);
      isInside = !isInside;
    }
    if (point != run.end() && point->step() == kEdgeSteps / 2) {
      ++point;
    } else {
      added.push_back(cutPoint(sample, axis, isInside));
    }
    added.insert(added.end(), point, run.end());
    limitPoints(added, added.size() - start);
  });
  forEachBareChange([&](Coord sample, int axis) {
    added.push_back(cutPoint(sample, axis, inside.test(sample)));
  });
  if (added.empty() && mended.empty()) return;
  VOXPIPE_ASSERT(std::ranges::is_sorted(mended));
  std::erase_if(points,
                [&](EdgePoint point) { return std::ranges::binary_search(mended, point.edge()); });
  add(std::move(added));
}

void Lattice::forEachBareChange(const std::function<void(Coord, int)>& visit) const {
  const Samples::Row within = Samples::span(box.min.x, box.max.x);
  for (int z = box.min.z; z <= box.max.z; ++z) {
    const Samples::Row withinZ = z < box.max.z ? within : 0;
    for (int y = box.min.y; y <= box.max.y; ++y) {
      const Samples::Row own = inside.row(y, z);
      const Samples::Row alongX = (own ^ own >> 1) & ~crossed_[0].row(y, z) & within & within >> 1;
      const Samples::Row alongY = (own ^ inside.row(y + 1, z)) & ~crossed_[1].row(y, z) & within;
      const Samples::Row alongZ = (own ^ inside.row(y, z + 1)) & ~crossed_[2].row(y, z) & withinZ;
      if ((alongX | alongY | alongZ) == 0) continue;
      for (int axis = 0; const Samples::Row bare : {alongX, y < box.max.y ? alongY : 0, alongZ}) {
        Samples::forEachIn(bare, [&](int x) { visit({x, y, z}, axis); });
        ++axis;
      }
    }
  }
}

void Lattice::add(EdgePoints more) {
  points.insert(points.end(), more.begin(), more.end());
  sortByEdge(points);
  index();
}

bool Lattice::isBlank(Coord sample) const {
  for (int corner = 0; corner < 8; ++corner) {
    for (int axis = 0; axis < 3; ++axis) {
      if ((corner >> axis & 1) == 0 && crossed_[axis].test(sample + cornerOffset(corner))) {
        return false;
      }
    }
  }
  return true;
}

BrickSurface Lattice::store() const {
  const auto isOwn = [](EdgePoint point) { return (point.sample() >> kBrickShift) == Coord{}; };
  EdgePoints own;
  own.reserve(static_cast<std::size_t>(std::ranges::count_if(points, isOwn)));
  std::ranges::copy_if(points, std::back_inserter(own), isOwn);
  return {inside.pack(), share(std::move(own))};
}

}  // namespace voxpipe
